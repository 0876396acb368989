#include "calibration/corrections.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/statistics.h"
#include "kernels/cpu.h"

namespace reconstruct {
namespace {

using kernels::scalar::Imager;

/// Parallax is linear in inverse depth, so two sample depths determine it. Three determine the quadratic that
/// maps recorded to true inverse depth.
kernels::WarpNode warp_node(const kernels::Optics& optics, const Camera& camera, const kernels::Vec3& ray) {
  const float unit = optics.pivot;
  kernels::WarpNode node{};
  kernels::Vec3 depth_ray{};
  for (const auto& [imager, field] :
       {std::pair(Imager::kColour, int{kernels::kColourU}), {Imager::kDepth, kernels::kDepthU}}) {
    const kernels::Vec3 far = recorded_ray(optics, imager, (2 / unit) * ray);
    const kernels::Vec3 parallax =
        (1 / unit) * (recorded_ray(optics, imager, (1 / (1.5F * unit)) * ray) - far);
    const kernels::Vec3 furthest = far - (0.5F * unit) * parallax;
    node[field] = camera.fx * furthest.x + camera.cx;
    node[field + 1] = camera.fy * furthest.y + camera.cy;
    node[kernels::kParallax + field] = camera.fx * parallax.x;
    node[kernels::kParallax + field + 1] = camera.fy * parallax.y;
    depth_ray = furthest + unit * parallax;
  }
  const auto truth = [&](float read) { return 1 / depth_point(optics, depth_ray, read * unit).z; };
  const float slope = (truth(1) - truth(0.4F)) / 0.6F;
  const float curve = (truth(2) - truth(1) - slope) / 1.6F;
  node[kernels::kTrueDepth] = truth(1) - slope + 0.4F * curve;
  node[kernels::kTrueDepth + 1] = (slope - 1.4F * curve) / unit;
  node[kernels::kTrueDepth + 2] = curve / (unit * unit);
  return node;
}

/// Each depth image with the colour image that is stamped `frame_offset` frames later.
Frames with_colour_offset(const Frames& recorded, float frame_offset) {
  const double period = recorded.timeline.step();
  std::vector<int> partners(recorded.count(), -1);
  Frames frames = recorded;
  for (int frame = 0, other = 0; frame < recorded.count(); ++frame) {
    const double wanted = recorded.stamp(frame) + frame_offset * period;
    while (other < recorded.count() && recorded.stamp(other) < wanted - period / 2) ++other;
    if (other < recorded.count() && recorded.stamp(other) < wanted + period / 2 && recorded.has_colour(other))
      partners[frame] = other;
    frames.info[frame].has_colour = partners[frame] >= 0;
  }
  frames.load = [load = recorded.load, partners](int position, WithColour colour) {
    if (partners[position] < 0) return without_colour(load(position, WithColour::kNo));
    Frame frame = load(partners[position], colour);
    frame.inverse_depth = load(position, WithColour::kNo).inverse_depth;
    return frame;
  };
  return frames;
}

}  // namespace

Frame warped(const Frame& frame, const kernels::Optics& optics, const Sensor& sensor) {
  constexpr int kSpacing = kernels::FrameWarp::kSpacing;
  // The border's colour may be extended by this many pixels before it counts as unseen.
  constexpr float kBorder = 1;
  const Camera& camera = sensor.camera;
  const int columns = (camera.width - 1) / kSpacing + 2;
  std::vector<kernels::WarpNode> nodes;
  for (int y = 0; y < camera.height + kSpacing; y += kSpacing) {
    for (int i = 0; i < columns; ++i)
      nodes.push_back(warp_node(optics, camera, kernels::scalar::pixel_ray(camera, i * kSpacing, y)));
  }
  Frame ideal{{camera.width, camera.height},
              {frame.grey.width, frame.grey.height},
              {frame.colour.width, frame.colour.height},
              {camera.width, camera.height}};
  Plane u(camera.width, camera.height);
  Plane v(camera.width, camera.height);
  kernels::vector_kernels().warp_frame({{frame.inverse_depth.in(), camera, sensor.depth_noise},
                                        nodes.data(),
                                        columns,
                                        optics.pivot,
                                        ideal.inverse_depth.out(),
                                        u.out(),
                                        v.out()});

  if (frame.has_colour())
    cv::remap(as_mat(frame.grey), as_mat(ideal.grey), as_mat(u), as_mat(v), cv::INTER_LINEAR,
              cv::BORDER_REPLICATE);
  if (!frame.colour.empty())
    cv::remap(as_mat(frame.colour), as_mat(ideal.colour), as_mat(u), as_mat(v), cv::INTER_LINEAR,
              cv::BORDER_REPLICATE);
  if (!frame.unseen.empty())
    cv::remap(as_mat(frame.unseen), as_mat(ideal.unseen), as_mat(u), as_mat(v), cv::INTER_NEAREST);
  for (const auto& [place, size] : {std::pair(&u, camera.width), {&v, camera.height}}) {
    cv::Mat1b inside;
    cv::inRange(as_mat(*place), -kBorder, size - 1 + kBorder, inside);
    cv::bitwise_or(as_mat(ideal.unseen), ~inside, as_mat(ideal.unseen));
  }
  return ideal;
}

Frames corrected(const Frames& recorded, const Corrections& corrections) {
  Terms rest = corrections.terms;
  const float frame_offset = std::exchange(rest[kernels::kColourFrameOffset], 0);
  Frames frames = without_faults(recorded, corrections.faults);
  if (frame_offset != 0) frames = with_colour_offset(frames, frame_offset);
  frames.sensor.depth_noise = corrections.noise;
  if (!corrections.movers.masks.empty()) {
    frames.load = [load = frames.load, movers = std::make_shared<const Movers>(corrections.movers)](
                      int position, WithColour colour) {
      return movers->removed_from(load(position, colour), position);
    };
  }
  if (corrections.terms == Terms{}) return frames;
  const auto motion = std::make_shared<const CameraMotion>(recorded, corrections.path);
  if (rest != Terms{}) {
    frames.load_uncorrected = frames.load;
    frames.load = [load = frames.load, motion, rest, gain = corrections.depth_gain(), sensor = frames.sensor](
                      int position, WithColour colour) {
      return warped(load(position, colour), motion->optics(rest, position, gain), sensor);
    };
  }
  frames.photograph_rays = [motion, terms = corrections.terms](int position) -> PhotographRays {
    return [own = motion->optics(terms, position)](const Eigen::Vector3f& point) {
      const kernels::Vec3 ray =
          recorded_ray(own, Imager::kColour, kernels::Vec3{point.x(), point.y(), point.z()});
      return Eigen::Vector2f(ray.x, ray.y);
    };
  };
  return frames;
}

Frames unwarped(const Frames& recorded, Corrections corrections) {
  const float frame_offset = std::exchange(corrections.terms, {})[kernels::kColourFrameOffset];
  corrections.terms[kernels::kColourFrameOffset] = frame_offset;
  return corrected(recorded, corrections);
}

double shift_between(const Terms& before, const Terms& after, const CameraMotion& motion, int frames) {
  constexpr int kFrames = 32;
  std::vector<double> shifts;
  for (int frame = 0; frame < frames; frame += frames / kFrames + 1) {
    const kernels::Optics first = motion.optics(before, frame);
    const kernels::Optics second = motion.optics(after, frame);
    for (const auto& [x, y] : {std::pair(-1, -1), {-1, 1}, {1, -1}, {1, 1}, {0, 0}}) {
      const kernels::Vec3 ray{0.35F * x * first.width, 0.35F * y * first.height, 1};
      // The range term does nothing at the median depth, so the middle pixel is taken at half of that.
      const float inverse_depth = (x == 0 ? 2 : 1) * first.pivot;
      for (const kernels::Vec3& shift :
           {colour_point(first, ray, 1 / first.pivot) - colour_point(second, ray, 1 / first.pivot),
            depth_point(first, ray, inverse_depth) - depth_point(second, ray, inverse_depth)})
        shifts.push_back(first.pivot * std::sqrt(dot(shift, shift)));
    }
  }
  return root_mean_square(shifts);
}

}  // namespace reconstruct
