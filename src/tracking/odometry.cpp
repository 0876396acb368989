#include "tracking/odometry.h"

#include "core/pose_graph.h"
#include "core/statistics.h"
#include "registration/align.h"

namespace reconstruct {
namespace {

std::vector<bool> find_keyframes(const std::vector<TrackedFrame>& frames) {
  std::vector<bool> is_keyframe(frames.size());
  bool segment_ends = true;
  for (int i = static_cast<int>(frames.size()) - 1; i >= 0; --i) {
    if (frames[i].status == TrackingStatus::kLost) continue;
    const bool starts = frames[i].status == TrackingStatus::kStart;
    if (segment_ends) is_keyframe[i] = true;
    if (!starts) is_keyframe[frames[i].reference] = true;
    segment_ends = starts;
  }
  return is_keyframe;
}

}  // namespace

Odometry::Odometry(std::vector<TrackedFrame> frames)
    : frames_(std::move(frames)), keyframe_of_(frames_.size(), -1) {
  const std::vector<bool> is_keyframe = find_keyframes(frames_);
  for (size_t i = 0; i < frames_.size(); ++i) {
    const TrackedFrame& frame = frames_[i];
    if (frame.status == TrackingStatus::kLost) continue;
    const int parent = frame.status == TrackingStatus::kStart ? -1 : keyframe_of_[frame.reference];
    keyframe_of_[i] = is_keyframe[i] ? static_cast<int>(keyframes_.size()) : parent;
    if (!is_keyframe[i]) continue;

    keyframes_.push_back(i);
    if (parent < 0) {
      segments_.push_back(segment_count());
      graph_.world_from_node.push_back(Pose::Identity());
    } else {
      segments_.push_back(segments_[parent]);
      graph_.world_from_node.push_back(
          orthonormalised(graph_.world_from_node[parent] * frame.reference_from_frame));
      graph_.edges.push_back({parent, keyframe_of_[i], frame.reference_from_frame, frame.information});
    }
  }
}

Odometry Odometry::joined(const std::vector<Odometry>& recordings) {
  std::vector<TrackedFrame> all;
  for (const Odometry& recording : recordings) {
    const int first = all.size();
    for (TrackedFrame frame : recording.frames()) {
      if (frame.reference >= 0) frame.reference += first;
      all.push_back(frame);
    }
  }
  Odometry whole(std::move(all));
  whole.leading_frames_ = recordings.front().frames().size();
  return whole;
}

Odometry Odometry::part(int first_frame, int count) const {
  std::vector own(frames_.begin() + first_frame, frames_.begin() + first_frame + count);
  for (TrackedFrame& frame : own) frame.reference -= frame.reference >= 0 ? first_frame : 0;
  return Odometry(std::move(own));
}

Pose Odometry::keyframe_from_frame(int frame) const {
  return is_keyframe(frame) ? Pose::Identity() : frames_[frame].reference_from_frame;
}

Matrix6 Odometry::information_of(int frame) const {
  const bool starts = frames_[frame].status == TrackingStatus::kStart && frame + 1 < std::ssize(frames_);
  const TrackedFrame& aligned = frames_[starts ? frame + 1 : frame];
  return aligned.reference >= 0 ? aligned.information : kPriorInformation * Matrix6::Identity();
}

std::vector<size_t> Odometry::doubtful_steps() const {
  std::vector<size_t> steps;
  for (size_t i = 0; i < graph_.edges.size(); ++i) {
    if (frames_[keyframes_[graph_.edges[i].target]].is_doubtful) steps.push_back(i);
  }
  return steps;
}

std::vector<FramePose> Odometry::frame_poses(const PoseGraph& graph) const {
  const std::vector<int> roots = component_roots(graph);
  std::vector<std::pair<double, int>> sizes(roots.size());
  for (size_t root = 0; root < roots.size(); ++root) sizes[root] = {0, root};
  for (size_t i = 0; i < frames_.size(); ++i) {
    if (keyframe_of_[i] >= 0) sizes[roots[keyframe_of_[i]]].first += 1;
    if (i + 1 == leading_frames_ && !sizes.empty()) sizes[best_of(sizes, 1).front()].first += frames_.size();
  }
  const std::vector<int> by_size = best_of(sizes, sizes.size());
  std::vector<int> component_of_root(roots.size());
  for (size_t rank = 0; rank < by_size.size(); ++rank) component_of_root[by_size[rank]] = rank;

  std::vector<FramePose> poses(frames_.size());
  for (size_t i = 0; i < poses.size(); ++i) {
    if (keyframe_of_[i] < 0) continue;
    const int root = roots[keyframe_of_[i]];
    poses[i] = {component_of_root[root],
                graph.target_from_source(root, keyframe_of_[i]) * keyframe_from_frame(i)};
  }
  return poses;
}

}  // namespace reconstruct
