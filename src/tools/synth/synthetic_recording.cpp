#include "tools/synth/synthetic_recording.h"

#include <opencv2/imgproc.hpp>
#include <unordered_set>

#include "core/grid.h"
#include "core/parallel.h"
#include "sensor/lens.h"
#include "sensor/recording.h"

namespace reconstruct {
namespace {

constexpr float kMaxRange = 8;              // m
constexpr float kDisparityNoise = 0.0012F;  // 1/m
constexpr float kDisparityStep = 0.00285F;  // 1/m
constexpr float kColourNoise = 2;           // grey levels

/// Unit variance; neighbours within `grain` pixels are correlated, as block matching leaves them.
cv::Mat1f noise_field(const Camera& camera, int grain, cv::RNG& random) {
  cv::Mat1f field(camera.height / grain + 1, camera.width / grain + 1);
  random.fill(field, cv::RNG::NORMAL, 0, grain > 1 ? 1.5 : 1);
  if (grain > 1) cv::resize(field, field, {}, grain, grain);
  return field;
}

bool is_hole(const Image<Hit>& hits, const Camera& camera, int x, int y) {
  const Hit& hit = hits.row(y)[x];
  const auto steps_to = [&](const Hit& other) {
    return std::abs(other.depth - hit.depth) > 0.06F * hit.depth;
  };
  return steps_to(hits.row(y)[std::min(x + 2, hits.width - 1)]) ||
         steps_to(hits.row(y)[std::max(x - 1, 0)]) ||
         steps_to(hits.row(std::min(y + 1, hits.height - 1))[x]) ||
         hit.normal.dot(ray_through(camera, x, y)) > -0.12F;
}

cv::RNG random_for(const SynthOptions& options, int frame) {
  return {(uint64_t{1000003} * options.seed + frame + 1) * 0x9E3779B97F4A7C15U};
}

Image<Rgb> exposed(const Image<Hit>& hits, const Camera& camera, const SynthOptions& options, int frame,
                   cv::RNG& random) {
  const auto noise = static_cast<float>(options.noise);
  const cv::Mat1f colour_noise = noise_field(camera, 1, random);
  const float exposure = 1 + 0.2F * std::min(noise, 1.0F) * std::sin(0.07F * frame + options.seed);
  Image<Rgb> image(hits.width, hits.height);
  for (int y = 0; y < hits.height; ++y) {
    for (int x = 0; x < hits.width; ++x) {
      for (int channel = 0; channel < 3; ++channel) {
        image.row(y)[x][channel] = cv::saturate_cast<uint8_t>(exposure * hits.row(y)[x].colour[channel] +
                                                              noise * kColourNoise * colour_noise(y, x));
      }
    }
  }
  return image;
}

/// A Kinect matches blocks of its pattern, and rounds their disparity. A stereo module's error is several
/// times as large, in wide waves. A time-of-flight camera errs in each pixel alone, by a few millimetres that
/// grow with the range.
struct DepthSensor {
  DepthSensor(const SynthOptions& options, const Camera& camera)
      : is_stereo(options.sensor == "stereo"),
        is_timed(options.sensor == "time-of-flight"),
        noise(options.noise),
        grain(is_timed ? 1 : std::max(camera.width / (is_stereo ? 40 : 200), 1)) {}

  /// `error` has unit variance.
  float inverse_depth(float depth, float error) const {
    constexpr float kRangeNoise = 0.002F;  // m, and again for each metre
    constexpr float kStereoFactor = 3;
    if (is_timed) return 1 / (depth + noise * kRangeNoise * (1 + depth) * error);
    if (is_stereo) return 1 / depth + noise * kStereoFactor * kDisparityNoise * error;
    const float disparity = 1 / depth + noise * kDisparityNoise * error;
    return noise > 0 ? noise * kDisparityStep * cvRound(disparity / (noise * kDisparityStep)) : disparity;
  }

  bool is_stereo;
  bool is_timed;
  float noise;
  int grain;
};

}  // namespace

SyntheticRecording::SyntheticRecording(SynthOptions options)
    : options_(std::move(options)), scene_(make_scene(options_.scene, options_.frames, options_.variant)) {
  const int width = options_.width;
  const int height = 3 * width / 4;
  const float focal_length = (options_.fisheye ? 320.0F : 525.0F) * width / 640;
  camera_ = {width, height, focal_length, focal_length, (width - 1) / 2.0F, (height - 1) / 2.0F};
  if (options_.camera.width > 0) camera_ = options_.camera;
  if (options_.stereo > 0) rays_ = rays_of(rig().colours.front());
}

Rig SyntheticRecording::rig() const {
  if (options_.stereo == 0) return {.depth = camera_, .depth_scale = kDepthScale};
  const Lens lens = options_.fisheye ? fisheye_lens(std::array{0.02, -0.004, 0.0, 0.0})
                                     : rational_lens(std::array{-0.1, 0.03, 0.0, 0.0});
  const Pose left_from_right =
      Eigen::Translation3d(options_.stereo * Eigen::Vector3d(1, 0.01, -0.02).normalized()) *
      exp_se3((Vector6() << 0, 0, 0, 0.01, -0.015, 0.008).finished());
  return {.colours = {{camera_, lens}, {camera_, lens, to_matrix(left_from_right.inverse())}}};
}

RecordedFrame SyntheticRecording::stereo_frame(int index) const {
  cv::RNG random = random_for(options_, index);
  const auto image_of = [&](const ColourCamera& eye) {
    return exposed(render(scene_, rays_, scene_from_camera(index) * to_pose(eye.colour_from_depth).inverse()),
                   camera_, options_, index, random);
  };
  const Rig pair = rig();
  return {
      .time = time(index), .colour = image_of(pair.colours[0]), .second_colour = image_of(pair.colours[1])};
}

RecordedFrame SyntheticRecording::frame(int index) const {
  if (options_.stereo > 0) return stereo_frame(index);
  Images rendered = images(index);
  RecordedFrame recorded{time(index), {camera_.width, camera_.height}, std::move(rendered.colour)};
  std::copy(rendered.depth.pixels.begin(), rendered.depth.pixels.end(), recorded.depth.pixels.begin());
  return recorded;
}

Recording SyntheticRecording::recording() const {
  Recording whole = indexed_recording(rig(), size(), [this](size_t index) { return frame(index); });
  whole.imu = imu();
  return whole;
}

Pose SyntheticRecording::scene_from_camera(double frame) const {
  return scene_.world_from_camera(frame / std::max(size() - 1.0, 1.0));
}

Pose SyntheticRecording::world_from_camera(int frame) const {
  return scene_from_camera(0).inverse() * scene_from_camera(frame);
}

SyntheticRecording::Images SyntheticRecording::images(int frame) const {
  const auto path = [&](double moment) {
    return scene_from_camera(frame + (moment - time(frame)) / (time(1) - time(0)));
  };
  const auto [hits, colours] = render_faulty(scene_, camera_, path, time(frame), options_.faults);
  const DepthSensor sensor(options_, camera_);
  cv::RNG random = random_for(options_, frame);
  const cv::Mat1f depth_noise = noise_field(camera_, sensor.grain, random);
  Images images{{camera_.width, camera_.height}, exposed(colours, camera_, options_, frame, random)};
  for (int y = 0; y < camera_.height; ++y) {
    for (int x = 0; x < camera_.width; ++x) {
      const Hit& hit = hits.row(y)[x];
      if (hit.depth == 0 || hit.depth > kMaxRange || (sensor.noise > 0 && is_hole(hits, camera_, x, y)))
        continue;
      images.depth.row(y)[x] =
          cv::saturate_cast<uint16_t>(kDepthScale / sensor.inverse_depth(hit.depth, depth_noise(y, x)));
    }
  }
  return images;
}

Cloud SyntheticRecording::true_surface() const {
  constexpr float kPointsPerMetre = 100;
  constexpr int kViews = 100;
  const int step = std::max(size() / kViews, 1);
  const auto views = parallel_map((size() + 2 * step - 2) / step, [&](size_t view) {
    const int frame = std::min<int>(view * step, size() - 1);
    const Image<Hit> hits = render(scene_, camera_, scene_from_camera(frame));
    const Eigen::Isometry3f pose = world_from_camera(frame).cast<float>();
    const int stride = std::max(camera_.width / 320, 1);
    Cloud seen;
    for (int y = 0; y < camera_.height; y += stride) {
      for (int x = 0; x < camera_.width; x += stride) {
        const Hit& hit = hits.row(y)[x];
        if (hit.depth == 0 || hit.depth > kMaxRange) continue;
        seen.points.push_back(pose * (hit.depth * ray_through(camera_, x, y)));
        seen.normals.emplace_back(pose.linear() * hit.normal);
      }
    }
    return seen;
  });

  // One exact point per voxel: a mean would round the corners off.
  Cloud surface;
  std::unordered_set<Cell, CellHash> taken;
  for (const Cloud& seen : views) {
    for (size_t i = 0; i < seen.points.size(); ++i) {
      if (!taken.insert(cell_of(seen.points[i].x(), seen.points[i].y(), seen.points[i].z(), kPointsPerMetre))
               .second)
        continue;
      surface.points.push_back(seen.points[i]);
      surface.normals.push_back(seen.normals[i]);
    }
  }
  return surface;
}

}  // namespace reconstruct
