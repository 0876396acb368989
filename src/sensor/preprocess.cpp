#include "sensor/preprocess.h"

#include <opencv2/imgproc.hpp>

#include "core/error.h"
#include "core/opencv_view.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

#ifdef __SANITIZE_THREAD__
// The sanitizer does not see how OpenCV orders its threads, and would report every image that they touch.
const bool kOpenCvIsSerial = (cv::setNumThreads(0), true);
#endif

Plane to_inverse_depth(const Image<float>& depth, float depth_scale, const PreprocessOptions& options) {
  const float nearest = options.min_depth() * depth_scale;
  const float furthest = options.max_depth() * depth_scale;
  Plane inverse(depth.width, depth.height);
  for (int y = 0; y < depth.height; ++y) {
    const float* in = depth.row(y);
    float* out = inverse.row(y);
    for (int x = 0; x < depth.width; ++x) {
      const float units = in[x];
      const float valid_scale = units >= nearest && units <= furthest ? depth_scale : 0.0F;
      out[x] = valid_scale / (units > nearest ? units : nearest);
    }
  }
  return inverse;
}

bool stands_apart(const Rig& rig) {
  return !rig.colours.empty() && rig.colours.front().colour_from_depth != kIdentity;
}

/// `camera` with pixels as fine as those of `other`, unless its own are coarser.
Camera as_fine_as(const Camera& camera, const Camera& other) {
  const float scale = std::min(other.fx / camera.fx, 1.0F);
  return resized(camera, std::lround(scale * camera.width), std::lround(scale * camera.height));
}

/// The camera that colour is shrunk to before it is resampled.
ColourCamera colour_source(const Rig& rig) {
  constexpr float kMaxSamplingStep = 2.5F;  // pixels: sparser bilinear samples alias, even after halving
  if (rig.colours.empty()) return {rig.depth, rig.depth_lens};
  ColourCamera colour = rig.colours.front();
  if (stands_apart(rig) || colour.camera.fx > kMaxSamplingStep * rig.depth.fx)
    colour.camera = as_fine_as(colour.camera, rig.depth);
  return colour;
}

void drop_unwanted_depth(const PreprocessOptions& options, RecordedFrame& frame) {
  cv::Mat depth = as_mat(frame.depth);
  if (!frame.confidence.empty()) {
    if (as_mat(frame.confidence).size() != depth.size())
      reject_file(frame.name, "its confidence map and its depth differ in size");
    depth.setTo(0, as_mat(frame.confidence) < options.min_confidence());
  }
  if (frame.mask.empty()) return;
  cv::Mat mask;
  cv::resize(as_mat(frame.mask), mask, depth.size(), 0, 0, cv::INTER_NEAREST_EXACT);
  depth.setTo(0, mask == 0);
}

/// Maps a pixel of `camera` to the pixel of `refocused` on the same ray. It holds through any lens.
cv::Matx23f refocusing(const Camera& camera, const Camera& refocused) {
  const float across = refocused.fx / camera.fx;
  const float down = refocused.fy / camera.fy;
  return {across, 0, refocused.cx - across * camera.cx, 0, down, refocused.cy - down * camera.cy};
}

/// Bilinear within a surface. Across its edges that would invent surface, so there the nearest pixel counts.
Plane refocused_depth(const Plane& inverse_depth, const cv::Matx23f& motion) {
  constexpr float kSameSurface = 0.01F;  // Of the inverse depth, between the two values.
  Plane nearest(inverse_depth.width(), inverse_depth.height());
  const cv::Mat result = as_mat(nearest);
  cv::Mat smooth;
  cv::warpAffine(as_mat(inverse_depth), result, motion, result.size(),
                 cv::INTER_NEAREST | cv::WARP_INVERSE_MAP);
  cv::warpAffine(as_mat(inverse_depth), smooth, motion, result.size(),
                 cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
  smooth.copyTo(result, cv::abs(smooth - result) < kSameSurface * result);
  return nearest;
}

template <class Resample>
Image<Rgb> resampled(const Camera& camera, const Resample& resample) {
  Image<Rgb> image(camera.width, camera.height);
  resample(as_mat(image));
  return image;
}

}  // namespace

Rectifier::Rectifier(Rig rig, const PreprocessOptions& options)
    : rig_(std::move(rig)), options_(options), camera_(rig_.depth), colour_(colour_source(rig_)) {
  if (stands_apart(rig_)) {
    camera_ = colour_.camera;
    warp_.emplace(rig_.depth, rig_.depth_lens, to_pose(colour_.colour_from_depth), camera_);
  } else {
    depth_map_ = map_into(rig_.depth, rig_.depth_lens, camera_);
  }
  colour_map_ = map_into(colour_.camera, colour_.lens, camera_);
}

Pose Rectifier::depth_from_ideal() const { return to_pose(colour_.colour_from_depth).inverse(); }

IdealFrame Rectifier::operator()(RecordedFrame frame) const {
  return {ideal_depth(frame), ideal_colour(frame)};
}

Plane Rectifier::ideal_depth(RecordedFrame& frame) const {
  const Camera& camera = rig_.depth;
  if (frame.depth.width != camera.width || frame.depth.height != camera.height) {
    reject_file(frame.name, "is {}x{}, but the other frames are {}x{}", frame.depth.width, frame.depth.height,
                camera.width, camera.height);
  }
  drop_unwanted_depth(options_, frame);
  Plane inverse = to_inverse_depth(frame.depth, rig_.depth_scale, options_);
  if (frame.depth_camera && !same_intrinsics(*frame.depth_camera, camera))
    inverse = refocused_depth(inverse, refocusing(camera, *frame.depth_camera));
  if (warp_) return (*warp_)(inverse);
  if (depth_map_.x.empty()) return inverse;
  Plane ideal(camera_.width, camera_.height);
  // Interpolation would invent surface across edges and holes.
  cv::remap(as_mat(inverse), as_mat(ideal), as_mat(depth_map_.x), as_mat(depth_map_.y), cv::INTER_NEAREST);
  return ideal;
}

Image<Rgb> Rectifier::ideal_colour(RecordedFrame& frame) const {
  Image<Rgb> image = std::move(frame.colour);
  if (image.empty()) return image;
  const Camera& source = colour_.camera;
  if (image.width != source.width || image.height != source.height) {
    const int method = image.width > source.width ? cv::INTER_AREA : cv::INTER_LINEAR;
    image = resampled(source,
                      [&](const cv::Mat& out) { cv::resize(as_mat(image), out, out.size(), 0, 0, method); });
  }
  const Camera& stated = rig_.colours.empty() ? rig_.depth : rig_.colours.front().camera;
  if (std::optional<Camera> own = rig_.colours.empty() ? frame.depth_camera : frame.colour_camera;
      own && !same_intrinsics(*own, stated)) {
    own->width = stated.width;
    own->height = stated.height;
    image = resampled(source, [&](const cv::Mat& out) {
      cv::warpAffine(as_mat(image), out, refocusing(source, resized(*own, source.width, source.height)),
                     out.size(), cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
    });
  }
  if (colour_map_.x.empty()) return image;
  return resampled(camera_, [&](const cv::Mat& out) {
    cv::remap(as_mat(image), out, as_mat(colour_map_.x), as_mat(colour_map_.y), cv::INTER_LINEAR,
              cv::BORDER_REPLICATE);
  });
}

Eigen::AlignedBox2f Rectifier::box_in(const Camera& ideal, const Eigen::AlignedBox2f& box,
                                      const Eigen::Vector2i& size) const {
  const Eigen::Vector2f middle = box.center();
  const std::vector<Eigen::Vector2f> sides =
      rays_through({{box.min().x(), middle.y()},
                    {middle.x(), box.min().y()},
                    {box.max().x(), middle.y()},
                    {middle.x(), box.max().y()}},
                   resized(colour_.camera, size.x(), size.y()), colour_.lens);
  return {Eigen::Vector2f(ideal.fx * sides[0].x() + ideal.cx, ideal.fy * sides[1].y() + ideal.cy),
          Eigen::Vector2f(ideal.fx * sides[2].x() + ideal.cx, ideal.fy * sides[3].y() + ideal.cy)};
}

Image<int32_t> Rectifier::labels_in(const Camera& ideal, const Image<int32_t>& labels) const {
  const Camera recorded = resized(colour_.camera, labels.width, labels.height);
  const PixelMap map = map_into(recorded, colour_.lens, ideal);
  Image<int32_t> seen(ideal.width, ideal.height);
  for (int i = 0; i < ideal.pixels(); ++i) {
    const int x = map.x.empty() ? i % ideal.width : cvRound(map.x.pixels[i]);
    const int y = map.x.empty() ? i / ideal.width : cvRound(map.y.pixels[i]);
    seen.pixels[i] = x >= 0 && x < labels.width && y >= 0 && y < labels.height ? labels.row(y)[x] : -1;
  }
  return seen;
}

Camera working_camera(Camera camera, const PreprocessOptions& options) {
  while (camera.pixels() > options.max_pixels()) camera = camera.halved();
  return camera;
}

Plane depth_seen_by(const Camera& other, const Plane& inverse_depth, const Camera& camera) {
  Plane seen(other.width, other.height);
  cv::warpAffine(as_mat(inverse_depth), as_mat(seen), refocusing(other, camera), {other.width, other.height},
                 cv::INTER_NEAREST | cv::WARP_INVERSE_MAP);
  return seen;
}

float largest_depth(const Plane& inverse_depth) {
  double least = 0;
  cv::minMaxLoc(as_mat(inverse_depth), &least, nullptr, nullptr, nullptr, as_mat(inverse_depth) > 0);
  return share(1, least);
}

bool is_dark(const Image<uint8_t>& grey) {
  constexpr double kDarkest = 32;     // An eighth of the range. A blank wall in the light is brighter.
  constexpr double kMinContrast = 3;  // Grey levels: about the noise of one pixel at a high gain.
  if (cv::mean(as_mat(grey))[0] > kDarkest) return false;
  cv::Mat coarse;
  cv::resize(as_mat(grey), coarse, {32, 24}, 0, 0, cv::INTER_AREA);
  cv::Scalar mean;
  cv::Scalar deviation;
  cv::meanStdDev(coarse, mean, deviation);
  return deviation[0] < kMinContrast;
}

float median_depth(const Plane& inverse_depth) {
  constexpr int kStep = 4;
  std::vector<float> depths;
  for (int y = 0; y < inverse_depth.height(); y += kStep) {
    for (int x = 0; x < inverse_depth.width(); x += kStep) {
      if (const float value = inverse_depth.row(y)[x]; value > 0) depths.push_back(1 / value);
    }
  }
  return median(std::move(depths));
}

}  // namespace reconstruct
