#include "labels/voting.h"

#include "core/parallel.h"
#include "fusion/surfel_observation.h"

namespace reconstruct {
namespace {

/// Neighbours in the list are mostly neighbours in space, so a frame can pass over a run of them at once.
constexpr size_t kRun = 512;
constexpr size_t kFramesAtOnce = 32;

}  // namespace

LabelSource labels_from_detections(DetectionsByFrame detections) {
  return [all = std::make_shared<const DetectionsByFrame>(std::move(detections))](int frame) -> FrameLabels {
    if ((*all)[frame].empty()) return {};
    return [all, frame](const Eigen::Vector2f& pixel) { return vote_at((*all)[frame], pixel); };
  };
}

FrameLabels labels_from_image(Image<int32_t> labels) {
  return [labels = std::move(labels)](const Eigen::Vector2f& pixel) {
    const int label = labels.row(std::lround(pixel.y()))[std::lround(pixel.x())];
    return label < 0 ? Vote() : Vote{label, 1};
  };
}

std::vector<VoteTally> vote_labels(const Cloud& surfels, const std::vector<int>& voters,
                                   const std::vector<FramePose>& poses, const Frames& frames,
                                   const LabelSource& label_source) {
  std::vector<VoteTally> tallies(surfels.points.size());
  for (size_t first = 0; first < voters.size(); first += kFramesAtOnce) {
    const auto own = parallel_map(std::min(kFramesAtOnce, voters.size() - first),
                                  [&](size_t i) { return label_source(voters[first + i]); });
    const auto depths = parallel_map(own.size(), [&](size_t i) {
      const Sensor& sensor = frames.sensor_at(voters[first + i]);
      return DepthImage{own[i] ? frames.load(voters[first + i], WithColour::kNo).inverse_depth : Plane(),
                        sensor.camera, sensor.depth_noise};
    });
    parallel_ranges(tallies.size(), kRun, [&](size_t begin, size_t end) {
      Eigen::AlignedBox3f bounds;
      for (size_t i = begin; i < end; ++i) bounds.extend(surfels.points[i]);
      for (size_t k = 0; k < depths.size(); ++k) {
        const int frame = voters[first + k];
        const Eigen::Isometry3f camera_from_world = poses[frame].world_from_camera.inverse().cast<float>();
        if (!own[k] || !may_show(depths[k].camera, camera_from_world, bounds)) continue;
        for (size_t i = begin; i < end; ++i) {
          if (const auto seen =
                  observe_surfel(depths[k], camera_from_world, surfels.points[i], surfels.normals[i]))
            tallies[i].add(own[k]({seen->u, seen->v}));
        }
      }
    });
  }
  return tallies;
}

}  // namespace reconstruct
