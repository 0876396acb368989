#include "online/live_surfels.h"

#include <unordered_map>
#include <utility>

#include "core/grid.h"
#include "fusion/surfel_observation.h"

namespace reconstruct {

void LiveSurfels::Patch::add(const kernels::Surfel& surfel, const Observers& seen_by) {
  surfels.push_back(surfel);
  observers.push_back(seen_by);
  bounds.extend(Eigen::Vector3f(surfel.position.x, surfel.position.y, surfel.position.z));
}

/// Fusing and deforming each hold a second copy for a moment, and a reader a third.
LiveSurfels::LiveSurfels(size_t memory)
    : most_surfels_(std::max<size_t>(memory / 3 / (sizeof(kernels::Surfel) + sizeof(Observers)), 1000)) {}

size_t LiveSurfels::size_of(const Patches& patches) {
  size_t count = 0;
  for (const auto& patch : patches) count += patch->surfels.size();
  return count;
}

void LiveSurfels::fuse(PosedFrame frame, int keyframe, const PoseGraph& graph) {
  extend_poses(graph);
  frame.world_from_camera = poses_[keyframe] * frame.world_from_camera;
  const Eigen::Isometry3f camera_from_world = frame.world_from_camera.inverse().cast<float>();
  const std::vector<bool> is_near = graph_neighbourhood(graph, keyframe);
  Patches resting;
  Patches active;
  Surfels surfels;
  for (const auto& patch : patches_) {
    const bool takes_part = (is_near[patch->first_keyframe] || is_near[patch->last_keyframe]) &&
                            may_show(frame.depth.camera, camera_from_world, patch->bounds);
    (takes_part ? active : resting).push_back(patch);
    if (takes_part) surfels.insert(surfels.end(), patch->surfels.begin(), patch->surfels.end());
  }

  surfels = fused_with(surfels, frame, time_ + 1);
  size_t next = 0;
  for (const auto& patch : active) {
    resting.push_back(std::make_shared<const Patch>(updated(*patch, &surfels[next], keyframe)));
    next += patch->surfels.size();
  }
  Patch started{.first_keyframe = keyframe, .last_keyframe = keyframe};
  for (; next < surfels.size(); ++next) started.add(surfels[next], {keyframe, -1, -1});
  resting.push_back(std::make_shared<const Patch>(std::move(started)));
  std::erase_if(resting, [](const auto& patch) { return patch->surfels.empty(); });
  if (size_of(resting) > most_surfels_) {
    constexpr float kFinestSpacing = 0.002F;  // m
    spacing_ = std::max(spacing_, kFinestSpacing);
    // A quarter is left free, so that the next frames need no thinning.
    while (size_of(resting = thinned(resting)) > most_surfels_ * 3 / 4)
      spacing_ *= std::numbers::sqrt2_v<float>;
  }
  publish(std::move(resting), time_ + 1);
}

/// The first surfel of each cube stays, and grows to cover it. It takes the others' confidence, or it might
/// be removed as unstable and leave a hole.
LiveSurfels::Patches LiveSurfels::thinned(const Patches& patches) const {
  std::unordered_map<Cell, std::pair<Patch*, size_t>, CellHash> owners;
  Patches kept;
  for (const auto& patch : patches) {
    const auto next = std::make_shared<Patch>(
        Patch{.first_keyframe = patch->first_keyframe, .last_keyframe = patch->last_keyframe});
    for (size_t i = 0; i < patch->surfels.size(); ++i) {
      kernels::Surfel surfel = patch->surfels[i];
      const kernels::Vec3& at = surfel.position;
      const auto [owner, is_first] =
          owners.try_emplace(cell_of(at.x, at.y, at.z, 1 / spacing_), next.get(), next->surfels.size());
      if (is_first) {
        surfel.radius = std::max(surfel.radius, spacing_ / std::numbers::sqrt2_v<float>);
        next->add(surfel, patch->observers[i]);
      } else {
        owner->second.first->surfels[owner->second.second].confidence += surfel.confidence;
      }
    }
    if (!next->surfels.empty()) kept.push_back(next);
  }
  return kept;
}

LiveSurfels::Patch LiveSurfels::updated(const Patch& patch, const kernels::Surfel* fused,
                                        int keyframe) const {
  Patch next{.first_keyframe = patch.first_keyframe, .last_keyframe = patch.last_keyframe};
  next.surfels.reserve(patch.surfels.size());
  next.observers.reserve(patch.surfels.size());
  for (size_t i = 0; i < patch.surfels.size(); ++i) {
    if (kernels::should_remove(fused[i], time_ + 1)) continue;
    const bool was_seen = fused[i].last_seen > time_;
    next.add(fused[i], was_seen ? with_observer(patch.observers[i], keyframe) : patch.observers[i]);
    if (was_seen) next.last_keyframe = keyframe;
  }
  return next;
}

void LiveSurfels::extend_poses(const PoseGraph& graph) {
  for (int i = poses_.size(); i < std::ssize(graph.world_from_node); ++i)
    poses_.push_back(i == 0 ? graph.world_from_node[0]
                            : orthonormalised(poses_.back() * graph.target_from_source(i - 1, i)));
}

void LiveSurfels::follow(const PoseGraph& graph, double scene_depth, double slack) {
  extend_poses(graph);
  const auto is_close = [&](const Pose& before, const Pose& after) {
    return displacement(before.inverse() * after, scene_depth) <= slack * scene_depth;
  };
  if (std::ranges::equal(poses_, graph.world_from_node, is_close)) return;
  Deformation deformation(std::exchange(poses_, graph.world_from_node), graph.world_from_node);
  Patches moved;
  for (const auto& patch : patches_) {
    Patch next{.first_keyframe = patch->first_keyframe, .last_keyframe = patch->last_keyframe};
    for (size_t i = 0; kernels::Surfel surfel : patch->surfels) {
      deformation.apply(patch->observers[i], surfel);
      if (!kernels::should_remove(surfel, time_)) next.add(surfel, patch->observers[i]);
      ++i;
    }
    if (!next.surfels.empty()) moved.push_back(std::make_shared<const Patch>(std::move(next)));
  }
  publish(std::move(moved), time_);
}

void LiveSurfels::publish(Patches patches, int32_t time) {
  const std::lock_guard lock(mutex_);
  patches_.swap(patches);
  time_ = time;
}

std::vector<Surfel> LiveSurfels::read(const std::function<bool(int)>& is_wanted) const {
  std::unique_lock lock(mutex_);
  const Patches patches = patches_;
  const int32_t now = time_;
  lock.unlock();
  std::vector<Surfel> finished;
  for (const auto& patch : patches) {
    if (!is_wanted(patch->first_keyframe)) continue;
    Surfels alive = patch->surfels;
    std::erase_if(alive, [&](const kernels::Surfel& surfel) { return kernels::should_remove(surfel, now); });
    append_finished(alive, finished);
  }
  return finished;
}

}  // namespace reconstruct
