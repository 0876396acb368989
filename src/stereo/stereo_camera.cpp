#include "stereo/stereo_camera.h"

#include <opencv2/features2d.hpp>
#include <opencv2/imgproc.hpp>

#include "core/error.h"
#include "core/opencv_view.h"
#include "sensor/recording.h"

namespace reconstruct {
namespace {

/// x runs along the baseline, and z is as near to both optical axes as that allows.
Eigen::Matrix3d rectifying_turn(const Pose& left_from_right) {
  const Eigen::Vector3d across = left_from_right.translation().normalized();
  const Eigen::Vector3d down =
      (Eigen::Vector3d::UnitZ() + left_from_right.linear().col(2)).cross(across).normalized();
  Eigen::Matrix3d turn;
  turn << across.transpose(), down.transpose(), across.cross(down).transpose();
  return turn;
}

void check_arrangement(const Pose& left_from_right) {
  constexpr double kMaxAngle = 40 * kDegree;
  constexpr double kMinBaseline = 1e-3;  // m
  const Eigen::Vector3d offset = left_from_right.translation();
  if (offset.x() < std::max(std::cos(kMaxAngle) * offset.norm(), kMinBaseline) ||
      rotation_angle(left_from_right) > kMaxAngle)
    reject(
        "the second camera must stand to the right of the first and look the same way, but is at {:.3f}, "
        "{:.3f}, {:.3f} m and turned by {:.0f} degrees",
        offset.x(), offset.y(), offset.z(), rotation_angle(left_from_right) / kDegree);
}

cv::Mat1b outside_of(const Camera& recorded, const PixelMap& map, const Camera& depth) {
  if (map.x.empty()) return cv::Mat1b::zeros(depth.height, depth.width);
  const cv::Mat x = as_mat(map.x);
  const cv::Mat y = as_mat(map.y);
  cv::Mat1b outside;
  cv::resize((x < 0) | (x > recorded.width - 1) | (y < 0) | (y > recorded.height - 1), outside,
             {depth.width, depth.height}, 0, 0, cv::INTER_AREA);
  return outside;
}

void check_size(const Image<Rgb>& image, const Camera& camera, const std::string& name) {
  if (image.width != camera.width || image.height != camera.height)
    reject_file(name, "has an image of {}x{}, but its camera is {}x{}", image.width, image.height,
                camera.width, camera.height);
}

}  // namespace

StereoCamera::StereoCamera(const Rig& pair) {
  constexpr int kMaxDepthPixels = 600000;
  check_rig(pair);
  const Pose left_from_right =
      to_pose(pair.colours[0].colour_from_depth) * to_pose(pair.colours[1].colour_from_depth).inverse();
  check_arrangement(left_from_right);
  baseline_ = left_from_right.translation().norm();
  rectified_from_left_ = rectifying_turn(left_from_right);

  // The left camera's own pinhole keeps the middle of the image as sharp as it was. Of a fisheye's view, it
  // keeps about 110 degrees.
  colour_camera_ = depth_camera_ = pair.colours[0].camera;
  while (depth_camera_.pixels() > kMaxDepthPixels)
    depth_camera_ = resized(depth_camera_, depth_camera_.width / 2, depth_camera_.height / 2);
  const std::array<Eigen::Matrix3d, 2> turns{rectified_from_left_,
                                             rectified_from_left_ * left_from_right.linear()};
  for (size_t i = 0; i < 2; ++i) {
    Eye& eye = eyes_[i];
    eye.recorded = pair.colours[i].camera;
    eye.map = map_into(eye.recorded, pair.colours[i].lens, colour_camera_, turns[i]);
    if (!eye.map.x.empty())
      cv::convertMaps(as_mat(eye.map.x), as_mat(eye.map.y), eye.fixed_map[0], eye.fixed_map[1], CV_16SC2);
    eye.outside = outside_of(eye.recorded, eye.map, depth_camera_);
  }
}

Pose StereoCamera::left_from_rectified() const { return Pose(rectified_from_left_.transpose()); }

Image<Rgb> StereoCamera::rectified_colour(Image<Rgb> left, const std::string& name) const {
  const Eye& eye = eyes_[0];
  check_size(left, eye.recorded, name);
  if (eye.map.x.empty()) return left;
  Image<Rgb> turned(colour_camera_.width, colour_camera_.height);
  cv::remap(as_mat(left), as_mat(turned), eye.fixed_map[0], eye.fixed_map[1], cv::INTER_LINEAR,
            cv::BORDER_REPLICATE);
  return turned;
}

cv::Mat1b StereoCamera::grey_for_depth(const Eye& eye, const Image<Rgb>& image,
                                       const std::string& name) const {
  check_size(image, eye.recorded, name);
  cv::Mat1b grey;
  cv::cvtColor(as_mat(image), grey, cv::COLOR_RGB2GRAY);
  if (!eye.map.x.empty())
    cv::remap(std::exchange(grey, {}), grey, eye.fixed_map[0], eye.fixed_map[1], cv::INTER_LINEAR,
              cv::BORDER_REPLICATE);
  cv::resize(grey, grey, {depth_camera_.width, depth_camera_.height}, 0, 0, cv::INTER_AREA);
  return grey;
}

void StereoCamera::add_depth(const Disparity& found, RecordedFrame& frame) const {
  const int width = depth_camera_.width;
  const auto depth_at_one_pixel = static_cast<float>(depth_camera_.fx * baseline_);
  frame.depth = {width, depth_camera_.height};
  frame.confidence = {width, depth_camera_.height};
  for (int y = 0; y < depth_camera_.height; ++y) {
    const float* disparities = found.pixels[y];
    const auto [levels, outside, partner_outside] =
        std::array{found.confidence[y], eyes_[0].outside[y], eyes_[1].outside[y]};
    float* depth = frame.depth.row(y);
    uint8_t* confidence = frame.confidence.row(y);
    for (int x = 0; x < width; ++x) {
      const int partner = x - cvRound(disparities[x]);
      if (disparities[x] <= 0 || partner < 0 || outside[x] != 0 || partner_outside[partner] != 0) continue;
      depth[x] = depth_at_one_pixel / disparities[x];
      confidence[x] = levels[x];
    }
  }
}

RecordedFrame StereoCamera::operator()(RecordedFrame frame) const {
  check_frame(frame);
  if (!frame.second_colour.empty())
    add_depth(match_rows(grey_for_depth(eyes_[0], frame.colour, frame.name),
                         grey_for_depth(eyes_[1], std::exchange(frame.second_colour, {}), frame.name)),
              frame);
  frame.colour = rectified_colour(std::move(frame.colour), frame.name);
  if (const PixelMap& map = eyes_[0].map; !frame.mask.empty() && !map.x.empty()) {
    cv::Mat full;
    cv::resize(as_mat(frame.mask), full, as_mat(map.x).size(), 0, 0, cv::INTER_NEAREST_EXACT);
    frame.mask = {full.cols, full.rows};
    cv::remap(full, as_mat(frame.mask), as_mat(map.x), as_mat(map.y), cv::INTER_NEAREST);
  }
  if (frame.device_pose) frame.device_pose = to_matrix(to_pose(*frame.device_pose) * left_from_rectified());
  if (frame.gravity)
    Eigen::Vector3d::Map(frame.gravity->data()) =
        rectified_from_left_ * Eigen::Vector3d(frame.gravity->data());
  return frame;
}

void StereoCamera::check_rows(const RecordedFrame& frame, RowCheck& check) const {
  constexpr int kFeatures = 500;
  constexpr float kRatio = 0.6F;
  std::array<std::vector<cv::KeyPoint>, 2> points;
  std::array<cv::Mat, 2> descriptors;
  for (size_t i = 0; i < 2; ++i) {
    const cv::Mat1b grey = grey_for_depth(eyes_[i], i == 0 ? frame.colour : frame.second_colour, frame.name);
    cv::SIFT::create(kFeatures)->detectAndCompute(grey, cv::noArray(), points[i], descriptors[i]);
    if (points[i].size() < 2) return;
  }
  std::vector<std::vector<cv::DMatch>> rivals;
  cv::BFMatcher().knnMatch(descriptors[0], descriptors[1], rivals, 2);
  for (const std::vector<cv::DMatch>& two : rivals) {
    if (two[0].distance >= kRatio * two[1].distance) continue;
    const cv::Point2f shift = points[0][two[0].queryIdx].pt - points[1][two[0].trainIdx].pt;
    check.gaps.push_back(std::abs(shift.y));
    check.disparities.push_back(shift.x);
  }
}

void StereoCamera::suit(PreprocessOptions& options, double median_depth) const {
  constexpr double kDisparityNoise = 0.15;  // pixels, like the next two
  constexpr double kGoodDisparity = 8;
  constexpr double kLeastDisparity = 3;  // For a scene that lies mostly beyond the good range.
  const double depth_at_one_pixel = depth_camera_.fx * baseline_;
  const PreprocessOptions usual;
  const auto replace = [](Setting<double>& setting, double if_still, double value) {
    if (setting() == if_still) setting.assign(std::stod(fmt::format("{:.3g}", value)));
  };
  const double reach =
      std::clamp(3 * median_depth, depth_at_one_pixel / kGoodDisparity, depth_at_one_pixel / kLeastDisparity);
  replace(options.max_depth, usual.max_depth(), std::clamp(reach, 1.0, 1000.0));
  replace(options.depth_noise, usual.depth_noise(),
          std::clamp(kDisparityNoise / depth_at_one_pixel, 1e-5, 0.1));
}

RecordedFrame StereoCamera::match(RecordedFrame frame) const {
  if (frame.name.empty()) frame.name = fmt::format("the frame at time {}", frame.time);
  if (frame.second_colour.empty()) reject_file(frame.name, "has no right image");
  return (*this)(std::move(frame));
}

Recording with_stereo_depth(Recording recording) {
  const auto camera = std::make_shared<const StereoCamera>(recording.rig);
  recording.rig = camera->rig();
  recording.imu = imu_seen_from(camera->left_from_rectified().inverse(), recording.imu);
  recording.open = [camera, open = std::move(recording.open)]() -> FrameStream {
    return [camera, next = open()]() -> PendingFrame {
      PendingFrame pending = next();
      if (!pending) return {};
      return [camera, pending = std::move(pending)] { return camera->match(pending()); };
    };
  };
  return recording;
}

}  // namespace reconstruct
