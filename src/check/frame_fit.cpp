#include "check/frame_fit.h"

#include "calibration/probes.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "model/raster.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// A frame of the sample, at a resolution at which an error of a percent of the depth still shows.
struct CheckedFrame {
  int frame = 0;
  Pose world_from_camera;
  View view;
  DepthImage depth;     ///< Coarser still, for comparing with the model.
  DepthImage unmasked;  ///< The same with what was taken to move.
};

DepthImage coarse_depth(DepthImage depth) {
  while (depth.camera.pixels() > kRegionPixels) depth = depth.halved();
  return depth;
}

CheckedFrame load_checked(const CheckedResult& result, int frame) {
  const Sensor& sensor = result.frames.sensor_at(frame);
  Pyramid pyramid = load_pyramid(result.frames, frame, cpu_backend());
  while (pyramid.size() > 2 && pyramid.front().depth.camera.pixels() > kProbePixels)
    pyramid.erase(pyramid.begin());
  const DepthImage depth = coarse_depth(pyramid.front().depth);
  return {frame, result.poses[frame].world_from_camera, View(std::move(pyramid), kProbeSamples), depth,
          result.load_unmasked ? coarse_depth({result.load_unmasked(frame, WithColour::kNo).inverse_depth,
                                               sensor.camera, sensor.depth_noise})
                               : depth};
}

/// The noise, and a pixel's width, by which a slanted surface moves within a pixel.
float tolerance_at(const DepthImage& depth, float z) {
  return kernels::scalar::depth_tolerance(depth.noise, z) + z / depth.camera.fx;
}

bool shows_surface_at(const CheckedFrame& frame, const Eigen::Vector3f& in_world) {
  const Eigen::Vector3f point = frame.world_from_camera.inverse().cast<float>() * in_world;
  const auto at = kernels::scalar::project(frame.unmasked.camera, {point.x(), point.y(), point.z()});
  const std::optional<Eigen::Vector3f> seen = at.inside ? frame.unmasked.point_at(at.u, at.v) : std::nullopt;
  return seen && std::abs(seen->z() - point.z()) < tolerance_at(frame.unmasked, point.z());
}

/// The inverse of the nearest depth that the sensor has measured, but for a hundredth of any frame's pixels.
float inverse_near_limit(const std::vector<CheckedFrame>& sample) {
  float limit = 0;
  for (const CheckedFrame& frame : sample) {
    const Plane& plane = frame.unmasked.inverse_depth;
    std::vector<float> values;
    for (int y = 0; y < plane.height(); ++y)
      values.insert(values.end(), plane.row(y), plane.row(y) + plane.width());
    limit = std::max<float>(limit, quantile(std::move(values), 0.99));
  }
  return limit;
}

/// `others` are frames from a while before and after.
ModelFit fit_to_model(const CheckedFrame& own, const Renderer& renderer, float inverse_limit,
                      const std::vector<const CheckedFrame*>& others) {
  const Camera& camera = own.unmasked.camera;
  const Image<float> model =
      renderer.render(Viewpoint(camera, own.world_from_camera), BackFaces::kHide).inverse_depth;
  const Eigen::Isometry3f world_from_camera = own.world_from_camera.cast<float>();
  ModelFit counts;
  Points unexplained;
  double measured = 0;
  for (int y = 1; y + 1 < camera.height; ++y) {
    for (int x = 1; x + 1 < camera.width; ++x) {
      const std::optional<Eigen::Vector3f> point = own.unmasked.point_at(x, y);
      if (!point) continue;
      // An outline may lie a pixel off, so the model is compared by its range of depths around the pixel.
      float nearest = 0;
      float furthest = INFINITY;
      bool is_beside_hole = false;
      for (const auto& [u, v] : {std::pair(x, y), {x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
        nearest = std::max(nearest, model.row(v)[u]);
        furthest = std::min(furthest, model.row(v)[u]);
        is_beside_hole = is_beside_hole || own.unmasked.inverse_depth.row(v)[u] <= 0;
      }
      const float tolerance = tolerance_at(own.unmasked, point->z());
      const bool is_missing = nearest * (point->z() + tolerance) < 1;
      const bool is_in_front = furthest * (point->z() - tolerance) > 1;
      // A surface that is too near for the sensor leaves a hole, and specks of false depth in that.
      if (is_in_front && is_beside_hole && nearest > inverse_limit) continue;
      const Eigen::Vector3f in_world = world_from_camera * *point;
      measured += 1;
      if (own.depth.inverse_depth.row(y)[x] <= 0) {
        const auto confirms = [&](const CheckedFrame* other) { return shows_surface_at(*other, in_world); };
        counts.masked += 1;
        if (is_missing && !others.empty() && std::ranges::all_of(others, confirms))
          counts.masked_but_still += 1;
      } else if (is_missing || is_in_front) {
        unexplained.push_back(in_world);
        if (is_in_front) counts.in_front += 1;
      } else {
        counts.explained += 1;
      }
    }
  }
  const double compared = measured - counts.masked;
  return {
      share(counts.explained, compared), share(counts.in_front, compared), share(counts.masked, measured),
      share(counts.masked_but_still, measured),
      unexplained.empty() ? Eigen::Vector3d(own.world_from_camera * own.view.centre) : centroid(unexplained)};
}

double share_in_view(const CheckedFrame& source, const CheckedFrame& target) {
  const Pose target_from_source = target.world_from_camera.inverse() * source.world_from_camera;
  if (target_from_source.linear()(2, 2) < std::cos(kMaxViewAngle)) return 0;
  return linearise_pair(source.view, target.view.pyramid, source.view.pyramid.size() - 1, target_from_source)
      .fit.in_view;
}

std::optional<PairFit> fit_pair(const CheckedFrame& source, const CheckedFrame& target,
                                const AlignmentOptions& alignment) {
  constexpr double kMinInView = 0.3;
  if (share_in_view(source, target) < kMinInView) return std::nullopt;
  const Pose source_from_target = source.world_from_camera.inverse() * target.world_from_camera;
  const Alignment given = assess_alignment(source.view, target.view.pyramid, source_from_target, alignment);
  const Alignment found = align(source.view, target.view.pyramid, source_from_target, alignment);
  PairFit pair{target.frame, given.fit};
  // Shading that changes with the point of view can draw the coarse levels away from a true pose. So the
  // other pose must halve what is left unexplained in the finest images, beyond what edges and noise always
  // leave.
  constexpr double kAlwaysLeft = 0.01;
  const auto misfit_at = [&](const Pose& pose) {
    return 1 - quality(linearise_pair(source.view, target.view.pyramid, 0, pose.inverse()).fit);
  };
  if (found.credible() && found.constrained() &&
      misfit_at(found.world_from_target) < (misfit_at(source_from_target) - kAlwaysLeft) / 2) {
    pair.shift = rms_displacement(source.view.samples.back().points(), source_from_target.inverse(),
                                  found.world_from_target.inverse()) /
                 source.view.centre.norm();
  }
  return pair;
}

/// Among the frames that share much of a frame's view, the furthest from it in the recording.
const CheckedFrame* revisit_of(size_t own, const std::vector<CheckedFrame>& sample) {
  constexpr double kMinInView = 0.5;
  const Eigen::Vector3d centre = sample[own].world_from_camera * sample[own].view.centre;
  for (size_t gap = sample.size() - 1; gap > 1; --gap) {
    for (const size_t other : {own + gap, own - gap}) {
      if (other >= sample.size()) continue;
      const Eigen::Vector3d other_centre = sample[other].world_from_camera * sample[other].view.centre;
      if ((other_centre - centre).norm() < 2 * sample[own].view.radius &&
          share_in_view(sample[own], sample[other]) > kMinInView)
        return &sample[other];
    }
  }
  return nullptr;
}

/// The posed frames, without those that chose how the recording is read. A short recording has too few
/// others.
std::vector<int> frames_to_judge_by(const CheckedResult& result) {
  const std::vector<int> posed = frames_of_component(result.poses, 0);
  std::vector<int> others = posed;
  for (int i = 0; i < result.frames.recordings(); ++i) {
    for (const std::vector<int>& stretch : probe_stretches(result.frames.recording(i).count())) {
      for (const int frame : stretch) std::erase(others, result.frames.first_of(i) + frame);
    }
  }
  return 2 * others.size() > posed.size() ? others : posed;
}

}  // namespace

Mesh splatted(const std::vector<Surfel>& surfels) {
  Mesh mesh;
  for (const Surfel& surfel : surfels) {
    const Eigen::Vector3f normal(surfel.normal.data());
    const Eigen::Vector3f along = surfel.radius * normal.unitOrthogonal();
    const Eigen::Vector3f across = std::sqrt(3.0F) * normal.cross(along);
    const Eigen::Vector3f centre(surfel.position.data());
    const auto first = static_cast<int32_t>(mesh.vertices.size());
    mesh.vertices.insert(mesh.vertices.end(),
                         {centre + 2 * along, centre - along + across, centre - along - across});
    mesh.triangles.push_back({first, first + 1, first + 2});
  }
  return mesh;
}

std::vector<FrameFit> fit_frames(const CheckedResult& result, const AlignmentOptions& alignment) {
  constexpr size_t kSampled = 80;
  const std::vector<int> chosen = spread(frames_to_judge_by(result), kSampled);
  std::vector<CheckedFrame> sample;
  for (auto& frame :
       parallel_map(chosen.size(), [&](size_t i) { return std::optional(load_checked(result, chosen[i])); }))
    sample.push_back(std::move(*frame));
  const Renderer renderer(result.model);
  const float inverse_limit = inverse_near_limit(sample);
  return parallel_map("checking", sample.size(), [&](size_t i) {
    const CheckedFrame* revisit = revisit_of(i, sample);
    std::vector<const CheckedFrame*> others;
    for (const size_t other : {i - 2, i + 2}) {
      if (other < sample.size()) others.push_back(&sample[other]);
    }
    FrameFit fit{chosen[i], fit_to_model(sample[i], renderer, inverse_limit, others)};
    if (i + 1 < sample.size()) fit.next = fit_pair(sample[i], sample[i + 1], alignment);
    if (revisit != nullptr) fit.revisit = fit_pair(sample[i], *revisit, alignment);
    return fit;
  });
}

}  // namespace reconstruct
