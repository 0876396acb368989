#include "model/finish/free_space.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// The centres of equal parts of a triangle, each about `spacing` across.
Points spread_over(const std::array<Eigen::Vector3f, 3>& corners, float spacing) {
  Points points;
  std::vector parts{corners};
  while (!parts.empty()) {
    auto part = parts.back();
    parts.pop_back();
    const auto side = [&](int k) { return (part[k] - part[(k + 1) % 3]).norm(); };
    while (side(0) < std::max(side(1), side(2))) part = {part[1], part[2], part[0]};
    const auto [a, b, c] = part;
    if (side(0) < 2 * spacing || (b - a).cross(c - a).norm() < spacing * spacing) {
      points.emplace_back((a + b + c) / 3);
    } else {
      parts.push_back({a, (a + b) / 2, c});
      parts.push_back({(a + b) / 2, b, c});
    }
  }
  return points;
}

/// The image less its blur, around 128. Neither exposure nor a sheen changes that much.
Image<uint8_t> fine_pattern(const Image<uint8_t>& grey, const Camera& camera) {
  Image<uint8_t> pattern(camera.width, camera.height);
  cv::Mat1b small;
  cv::Mat1b blurred;
  cv::resize(as_mat(grey), small, as_mat(pattern).size(), 0, 0, cv::INTER_AREA);
  cv::blur(small, blurred, {9, 9});
  cv::addWeighted(small, 1, blurred, -1, 128, as_mat(pattern));
  return pattern;
}

/// Whether the pattern at one place differs between photographs by more than it has in common.
bool pattern_shifts(std::vector<float> values) {
  constexpr float kNoise = 3;  // grey levels
  if (values.size() < 3) return false;
  const float usual = median(values);
  for (float& value : values) value = std::abs(value - usual);
  return median(std::move(values)) > std::abs(usual) / 2 + kNoise;
}

}  // namespace

FreeSpace::FreeSpace(const Frames& frames, const std::vector<FramePose>& poses, const std::vector<int>& posed,
                     const Mesh& mesh) {
  constexpr size_t kMostFrames = 100;
  const Points& vertices = mesh.vertices;
  const auto groups = balls_around(vertices.size(), 1024, [&](size_t i) { return Ball{vertices[i]}; });
  std::vector<int> near = posed;
  std::erase_if(near, [&](int frame) {
    const Viewpoint view(frames.sensor_at(frame).camera, poses[frame].world_from_camera);
    return std::ranges::none_of(
        groups, [&](const Ball& ball) { return view.may_see(ball, 2 * frames.depth_near(frame)); });
  });
  near = spread(near, kMostFrames);
  witnesses_ = parallel_map(near.size(), [&](size_t i) {
    const Frame frame = frames.load(near[i], WithColour::kNo);
    const DepthImage depth = shrunk_depth(frame, frames.sensor_at(near[i]), kProbePixels);
    Witness witness{{depth, poses[near[i]].world_from_camera}};
    if (frame.has_colour()) witness.pattern = fine_pattern(frame.grey, depth.camera);
    return std::optional(std::move(witness));
  });
}

float FreeSpace::objection_to(const Surface& surface, const Triangle& triangle) const {
  constexpr float kSpacing = 3;  // voxels: a narrower gap has no pixel that is clear of both its sides
  const auto [a, b, c] = triangle;
  const std::array corners{surface.vertices[a], surface.vertices[b], surface.vertices[c]};
  const Eigen::Vector3f normal = area_normal(surface.vertices, triangle).normalized();
  const float voxel = std::min({surface.voxels[a], surface.voxels[b], surface.voxels[c]});
  Ball ball{(corners[0] + corners[1] + corners[2]) / 3};
  for (const Eigen::Vector3f& corner : corners)
    ball.radius = std::max(ball.radius, (corner - ball.centre).norm());
  std::vector<const Witness*> near;
  for (const std::optional<Witness>& witness : witnesses_) {
    if (witness->depth.view().may_see(ball)) near.push_back(&*witness);
  }
  const Points points = spread_over(corners, kSpacing * voxel);
  size_t seen_through = 0;
  size_t shifting = 0;
  for (const Eigen::Vector3f& point : points) {
    float through = 0;
    int looks = 0;
    std::vector<float> values;
    for (const Witness* witness : near) {
      const Viewpoint& view = witness->depth.view();
      const Sighted seen = witness->depth.sighting_of(point, normal, voxel);
      // A frame may also see past a true surface, by error or beside its outline. That counts half.
      through += seen.through ? 1 : seen.behind ? 0.5F : 0;
      looks += seen.no_depth || seen.surface || seen.behind || seen.through ? 1 : 0;
      if (!seen.no_depth || witness->pattern.empty() || normal.dot(view.position() - point) < 0) continue;
      const auto at = view.project(view.in_camera(point));
      values.push_back(witness->pattern.row(cvRound(at.v))[cvRound(at.u)] - 128);
    }
    // Dark and shiny surfaces give a stray far reading now and then.
    seen_through += through > kAmpleOverlap * looks ? 1 : 0;
    shifting += pattern_shifts(std::move(values)) ? 1 : 0;
  }
  return std::max(seen_through / (1 - kConsensusOfBoth), points.size() > 3 ? shifting / kMajority : 0) /
         points.size();
}

}  // namespace reconstruct
