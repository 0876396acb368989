#include "methods/descriptors/fusion.h"

#include <opencv2/imgproc.hpp>
#include <unordered_set>

#include "core/grid.h"
#include "core/opencv_view.h"
#include "core/statistics.h"
#include "fusion/surfel_observation.h"
#include "methods/descriptors/keypoints.h"
#include "registration/fgr.h"

namespace reconstruct {
namespace {

/// 1 on a Shi-Tomasi corner, falling to 0 within the width of a surfel.
cv::Mat1f corner_map(const Image<uint8_t>& grey) {
  constexpr int kMaxCorners = 500;
  constexpr double kSpacing = 6;  // pixels
  cv::Mat1f map(grey.height, grey.width, 0.0F);
  for (const cv::Point& corner : strongest_corners(grey, kMaxCorners, kSpacing)) {
    cv::circle(map, corner, 2, 0.8, cv::FILLED);
    cv::circle(map, corner, 1, 0.9, cv::FILLED);
    map(corner) = 1;
  }
  return map;
}

/// The highest counts, at most one to a cell.
std::vector<int> key_surfels(const Points& points, const std::vector<float>& keypoint_counts,
                             float cell_size) {
  constexpr size_t kMaxKeys = 800;
  std::vector<std::pair<double, int>> scored;
  for (size_t i = 0; i < points.size(); ++i) {
    if (keypoint_counts[i] > 0) scored.emplace_back(keypoint_counts[i], i);
  }
  std::unordered_set<Cell, CellHash> taken;
  std::vector<int> keys;
  for (const int i : best_of(scored, scored.size())) {
    if (keys.size() == kMaxKeys) break;
    if (taken.insert(cell_of(points[i].x(), points[i].y(), points[i].z(), 1 / cell_size)).second)
      keys.push_back(i);
  }
  return keys;
}

/// The submap's keyframes, and its last frame, which may see beyond them all.
std::vector<int> frames_to_describe(const Submap& submap, const Odometry& odometry) {
  std::vector<int> chosen;
  for (const int frame : submap.frames) {
    if (odometry.is_keyframe(frame) || frame == submap.frames.back()) chosen.push_back(frame);
  }
  return chosen;
}

}  // namespace

SurfelDescriptors fuse_descriptors(const Cloud& surfels, const Submap& submap, const Odometry& odometry,
                                   const std::vector<FramePose>& poses, const Frames& frames,
                                   const DescriptorNetwork& network) {
  const Sensor& sensor = frames.sensor;
  const size_t count = surfels.points.size();
  const Pose& world_from_anchor = poses[odometry.keyframes()[submap.anchor()]].world_from_camera;
  Descriptors sums = Descriptors::Zero(count, network.dimensions());
  Eigen::ArrayXf weights = Eigen::ArrayXf::Zero(count);
  std::vector<float> keypoint_counts(count);
  for (const int index : frames_to_describe(submap, odometry)) {
    const Frame frame = with_pixels(frames.load(index, WithColour::kYes));
    const DepthImage depth{frame.inverse_depth, sensor.camera, sensor.depth_noise};
    const DescriptorImage described = network.describe(frame.colour);
    const cv::Mat1f corners = corner_map(frame.grey);
    const Eigen::Isometry3f camera_from_anchor =
        (poses[index].world_from_camera.inverse() * world_from_anchor).cast<float>();
    for (size_t i = 0; i < count; ++i) {
      const auto seen = observe_surfel(depth, camera_from_anchor, surfels.points[i], surfels.normals[i]);
      if (!seen) continue;
      sums.row(i) += seen->weight * described.at(seen->u, seen->v);
      weights[i] += seen->weight;
      keypoint_counts[i] += corners(cvRound(seen->v), cvRound(seen->u));
    }
  }
  sums.array().colwise() /= weights;  // 0/0 marks a surfel that no keyframe saw.
  return {std::move(sums), key_surfels(surfels.points, keypoint_counts, submap_voxel(sensor))};
}

void add_descriptors(Cloud surfels, SurfelDescriptors descriptors, PlaceContent& place) {
  place.extra = {{}, descriptors.values(descriptors.keys, Eigen::all)};
  for (const int key : descriptors.keys) place.extra.points.push_back(surfels.points[key]);
  surfels.descriptors = std::move(descriptors.values);
  place.surface = {surfels, place.surface.voxel};
}

const FeatureKind kLearnedFeatures{
    "learned", [](const PlaceContent& place) { return place.extra; },
    [](const Matches& matches, double voxel) { return align_by_fgr(matches, kInlierVoxels * voxel); }};

}  // namespace reconstruct
