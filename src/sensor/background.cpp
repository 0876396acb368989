#include "sensor/background.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr float kSteadyShare = 0.85F;  // Of the frames: noise may spoil the others.

/// How far apart two inverse depths of one still surface may lie.
float same_surface(float inverse_depth, const Sensor& sensor) {
  return 3 * sensor.depth_noise.level + 0.01F * inverse_depth;
}

/// Smoothed, and at one exposure. Empty for a frame without a photograph.
std::vector<cv::Mat1f> levelled_greys(const std::vector<Frame>& frames) {
  std::vector<cv::Mat1f> greys(frames.size());
  for (size_t i = 0; i < frames.size(); ++i) {
    if (!frames[i].has_colour()) continue;
    as_mat(frames[i].grey).convertTo(greys[i], CV_32F, 128 / (cv::mean(as_mat(frames[i].grey))[0] + 1));
    cv::blur(greys[i], greys[i], {3, 3});
  }
  return greys;
}

bool is_one_grey(const std::vector<float>& values) {
  const float usual = median(values);
  return std::count_if(values.begin(), values.end(), [&](float value) {
           return std::abs(value - usual) < 5 + 0.05F * usual;
         }) >= kSteadyShare * values.size();
}

/// Whether a good part of the corners in the colour stay where they are. They show that also beyond the range
/// of depth.
bool corners_stand_still(std::vector<cv::Mat1f> greys) {
  constexpr size_t kMinCorners = 20;
  constexpr double kMinStill = 0.25;
  constexpr double kSamePatch = 0.9;  // correlation
  std::erase_if(greys, [](const cv::Mat1f& grey) { return grey.empty(); });
  if (greys.size() < 2) return false;
  std::vector<cv::Point> corners;
  cv::goodFeaturesToTrack(greys.front(), corners, 200, 0.02, greys.front().cols / 25.0);
  const size_t still = std::count_if(corners.begin(), corners.end(), [&](const cv::Point& corner) {
    const auto patch_in = [&](const cv::Mat1f& grey) {
      const cv::Mat1f patch =
          grey(cv::Rect(corner - cv::Point(4, 4), cv::Size(9, 9)) & cv::Rect({}, grey.size()));
      return std::vector<double>(patch.begin(), patch.end());
    };
    const std::vector<double> first = patch_in(greys.front());
    return std::count_if(greys.begin(), greys.end(), [&](const cv::Mat1f& grey) {
             return correlation(first, patch_in(grey)) > kSamePatch;
           }) >= kSteadyShare * greys.size();
  });
  return corners.size() >= kMinCorners && still >= kMinStill * corners.size();
}

/// What each pixel shows over time.
struct PixelHistories {
  cv::Mat1f still;     ///< The inverse depth of its furthest surface, if that has one colour; else 0.
  cv::Mat1b changing;  ///< 255 where anything else shows too.
};

PixelHistories histories_of(const std::vector<Frame>& frames, const std::vector<cv::Mat1f>& greys,
                            const Sensor& sensor) {
  const cv::Size size(sensor.camera.width, sensor.camera.height);
  PixelHistories histories{cv::Mat1f::zeros(size), cv::Mat1b::zeros(size)};
  std::vector<std::pair<float, size_t>> measured;
  std::vector<float> shades;
  for (int i = 0; i < size.area(); ++i) {
    const int x = i % size.width;
    const int y = i / size.width;
    measured.clear();
    for (size_t k = 0; k < frames.size(); ++k) {
      if (const float inverse = frames[k].inverse_depth.row(y)[x]; inverse > 0)
        measured.emplace_back(inverse, k);
    }
    if (measured.size() < 2) continue;
    std::sort(measured.begin(), measured.end());
    const float furthest = measured[1].first;  // The very furthest may be a stray.
    shades.clear();
    size_t alike = 0;
    for (const auto& [inverse, k] : measured) {
      if (std::abs(inverse - furthest) > same_surface(furthest, sensor)) continue;
      ++alike;
      if (!greys[k].empty()) shades.push_back(greys[k](y, x));
    }
    const bool is_still = alike >= 2 && is_one_grey(shades);
    if (is_still) histories.still(y, x) = furthest;
    if (!is_still || alike < kSteadyShare * measured.size()) histories.changing(y, x) = 255;
  }
  return histories;
}

/// Without the flicker along outlines, and with the blank parts that it encloses.
cv::Mat1b moving_region(const cv::Mat1b& changing) {
  const auto disc = [&](int per_width) {
    const int side = std::max(changing.cols / per_width, 3) | 1;
    return cv::getStructuringElement(cv::MORPH_ELLIPSE, {side, side});
  };
  cv::Mat1b region;
  cv::morphologyEx(changing, region, cv::MORPH_OPEN, disc(45));
  std::vector<std::vector<cv::Point>> outlines;
  cv::morphologyEx(region, region, cv::MORPH_CLOSE, disc(15));
  cv::findContours(region, outlines, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
  cv::drawContours(region, outlines, -1, 255, cv::FILLED);
  return region;
}

/// Within the moving region, a pixel is background if the moving thing hides it at times and it joins the
/// rest of the background without a step in depth. That excludes a blank, level face of the thing itself,
/// which also looks still.
Image<float> background_limits(const PixelHistories& histories, const cv::Mat1b& region,
                               const Sensor& sensor) {
  Image<float> nearest(region.cols, region.rows);
  cv::Mat1f limits = as_mat(nearest);
  limits.setTo(INFINITY, ~region);
  std::vector<cv::Point> front;
  cv::findNonZero(~region, front);
  for (size_t next = 0; next < front.size(); ++next) {
    const cv::Point from = front[next];
    for (const cv::Point& to :
         {from + cv::Point(1, 0), from - cv::Point(1, 0), from + cv::Point(0, 1), from - cv::Point(0, 1)}) {
      if (!to.inside({{}, region.size()}) || limits(to) > 0) continue;
      const float inverse = histories.still(to);
      if (inverse == 0 || std::abs(inverse - histories.still(from)) > 2 * same_surface(inverse, sensor))
        continue;
      if (histories.changing(to) == 0 && region(from) != 0 && histories.changing(from) != 0) continue;
      limits(to) = inverse + same_surface(inverse, sensor);
      front.push_back(to);
    }
  }
  // Beside the thing's outline, the background is seldom seen and never in one colour.
  const int side = std::max(region.cols / 15, 3) | 1;
  cv::Mat1f furthest = 1.05F * histories.still;
  furthest.setTo(INFINITY, (limits == 0) | (furthest == 0));
  cv::erode(furthest, furthest, cv::Mat1b::ones(side, side));
  furthest.copyTo(limits, (limits == 0) & (furthest < 1e6));
  return nearest;
}

}  // namespace

void StaticBackground::remove_from(Plane& inverse_depth) const {
  cv::Mat depth = as_mat(inverse_depth);
  depth.setTo(0, depth <= as_mat(nearest));
}

std::optional<StaticBackground> find_static_background(const std::vector<Frame>& frames,
                                                       const Sensor& sensor) {
  constexpr double kMinMoving = 0.01;   // Of the view.
  constexpr double kMostlyStill = 0.6;  // Of the view: enough without any corner.
  const std::vector<cv::Mat1f> greys = levelled_greys(frames);
  const bool stood_still = corners_stand_still(greys);
  if (!stood_still &&
      cv::countNonZero(
          cv::abs(as_mat(frames.front().inverse_depth) - as_mat(frames[frames.size() / 2].inverse_depth)) <
          same_surface(1 / sensor.scene_depth, sensor)) < kMostlyStill * sensor.camera.pixels())
    return std::nullopt;
  const PixelHistories histories = histories_of(frames, greys, sensor);
  const cv::Mat1b region = moving_region(histories.changing);
  const double moving = share(cv::countNonZero(region), region.total());
  const double still = share(cv::countNonZero((histories.still > 0) & ~region), region.total());
  if (moving < kMinMoving || (!stood_still && still < kMostlyStill)) return std::nullopt;
  return StaticBackground{background_limits(histories, region, sensor), static_cast<float>(moving)};
}

}  // namespace reconstruct
