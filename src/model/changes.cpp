#include "model/changes.h"

#include <opencv2/imgproc.hpp>

#include "calibration/movers.h"
#include "core/log.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "model/depth_witness.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// Cuts a frame at gaps in depth and at concave creases. The pixels on those get the label 0.
cv::Mat1i convex_parts(const DepthImage& depth, const Cloud& pixels) {
  const int width = depth.camera.width;
  const auto joins = [&](int a, int b) {
    const Points& normals = pixels.normals;
    const bool is_convex = (normals[a] - normals[b]).dot(pixels.points[a] - pixels.points[b]) > 0;
    return !normals[a].isZero() && !normals[b].isZero() &&
           kernels::scalar::continuous(depth.view(), depth.inverse_depth.row(a / width)[a % width],
                                       depth.inverse_depth.row(b / width)[b % width]) &&
           (is_convex || normals[a].dot(normals[b]) > std::cos(30 * kDegree));
  };
  cv::Mat1b inner = cv::Mat1b::zeros(depth.camera.height, width);
  for (int y = 1; y + 1 < inner.rows; ++y) {
    for (int x = 1, i = y * width + 1; x + 1 < width; ++x, ++i)
      inner(i) = joins(i - 1, i + 1) && joins(i - width, i + width) ? 1 : 0;
  }
  cv::Mat1i labels;
  cv::connectedComponents(inner, labels, 4);
  return labels;
}

/// Whether the last two witnesses that had a good look at some pixels of a frame both saw through them.
bool is_gone(const std::vector<int>& part, const Cloud& pixels, float footprint,
             std::span<const std::optional<DepthWitness>> later) {
  const std::vector<int> some = spread(part, 100);
  const Ball ball =
      balls_around(some.size(), some.size(), [&](size_t i) { return Ball{pixels.points[some[i]]}; }).front();
  int votes = 0;
  for (auto witness = later.rbegin(); witness != later.rend() && votes < 2; ++witness) {
    if (!(*witness)->view().may_see(ball)) continue;
    int through = 0;
    int there = 0;
    for (const int i : some) {
      const Sighted seen = (*witness)->sighting_of(pixels.points[i], pixels.normals[i], footprint);
      through += seen.through ? 1 : 0;
      there += seen.surface ? 1 : 0;
    }
    if (through + there < kLeastOverlap * some.size()) continue;
    if (through < kConsensusOfBoth * (through + there)) return false;
    ++votes;
  }
  return votes == 2;
}

/// The pixels of the parts that have gone; or nothing.
cv::Mat1b gone_from(const DepthImage& depth, const Pose& world_from_camera,
                    std::span<const std::optional<DepthWitness>> later) {
  constexpr double kLeastView = 0.005;  // Of the image. Blur and outlines make smaller patches vanish too.
  const NormalMap normals = depth.normals();
  const Eigen::Isometry3f pose = world_from_camera.cast<float>();
  Cloud pixels;
  for (int i = 0, width = depth.camera.width; i < depth.camera.pixels(); ++i) {
    const int row = i / width;
    const auto [x, y, z] = kernels::scalar::load(normals.in(), i % width, row);
    pixels.points.push_back(pose * depth.point_at(i % width, row).value_or(Eigen::Vector3f::Zero()));
    pixels.normals.emplace_back(pose.linear() * Eigen::Vector3f(x, y, z));
  }
  const cv::Mat1i labels = convex_parts(depth, pixels);
  std::vector<std::vector<int>> parts(*std::max_element(labels.begin(), labels.end()) + 1);
  for (int i = 0; i < depth.camera.pixels(); ++i) parts[labels(i)].push_back(i);
  cv::Mat1b mask;
  for (const std::vector<int>& part : std::span(parts).subspan(1)) {
    const float footprint = (pixels.points[part.front()] - pose.translation()).norm() / depth.camera.fx;
    if (part.size() < kLeastView * depth.camera.pixels() || !is_gone(part, pixels, footprint, later))
      continue;
    if (mask.empty()) mask = cv::Mat1b::zeros(labels.size());
    for (const int i : part) mask(i) = 1;
  }
  // The creases and the outline of a part belong to it too.
  if (!mask.empty()) cv::dilate(mask, mask, cv::Mat1b::ones(5, 5));
  return mask;
}

}  // namespace

Frames without_past_states(const FusedFrames& fused) {
  const auto& [chosen, poses, frames] = fused;
  const auto depth_of = [&](int frame, int pixels) {
    return shrunk_depth(fused.frames.load(frame, WithColour::kNo), fused.frames.sensor_at(frame), pixels);
  };
  const std::vector<int> some = spread(chosen, 2 * kProbePairs);
  const auto witnesses = parallel_map(some.size(), [&](size_t i) {
    return std::optional<DepthWitness>(std::in_place, depth_of(some[i], kProbePixels),
                                       fused.poses[some[i]].world_from_camera);
  });
  const auto masks = parallel_map(chosen.size(), [&](size_t i) {
    const int frame = fused.chosen[i];
    return gone_from(depth_of(frame, kRegionPixels), fused.poses[frame].world_from_camera,
                     std::span(witnesses).subspan(std::ranges::upper_bound(some, frame) - some.begin()));
  });
  Movers gone;
  for (size_t i = 0; i < masks.size(); ++i) {
    if (masks[i].empty()) continue;
    if (gone.masks.empty()) gone = {masks[i].cols, masks[i].rows};
    cv::Mat1b mask;  // Recordings may differ in size.
    cv::resize(masks[i], mask, {gone.width, gone.height}, 0, 0, cv::INTER_NEAREST);
    gone.add(chosen[i], mask.data);
  }
  if (gone.masks.empty()) return frames;
  log::debug("  {} frames show things that were gone later, {:.1f} views in all", gone.masks.size(),
             gone.views_covered());
  Frames latest = frames;
  latest.load = [load = frames.load, gone = std::move(gone)](int position, WithColour colour) {
    return gone.removed_from(load(position, colour), position);
  };
  return latest;
}

}  // namespace reconstruct
