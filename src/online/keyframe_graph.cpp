#include "online/keyframe_graph.h"

namespace reconstruct {
namespace {

FramePose moved_by(const FramePose& reference, const Pose& reference_from_frame) {
  return {reference.component, orthonormalised(reference.world_from_camera * reference_from_frame)};
}

}  // namespace

int KeyframeGraph::add(LiveKeyframe keyframe, const Pose& if_start) {
  const std::lock_guard lock(mutex_);
  const TrackedFrame& link = keyframe.link;
  const bool starts = link.reference < 0;
  segments_.push_back(segments_.empty() ? 0 : segments_.back() + (starts ? 1 : 0));
  poses_.push_back(starts ? FramePose{segments_.back(), if_start}
                          : moved_by(poses_[link.reference], link.reference_from_frame));
  keyframes_.push_back(std::move(keyframe));
  return keyframes_.size() - 1;
}

void KeyframeGraph::correct(const PoseGraph& solved) {
  const std::vector<int> roots = component_roots(solved);
  const std::lock_guard lock(mutex_);
  for (size_t i = 0; i < poses_.size(); ++i) {
    const TrackedFrame& link = keyframes_[i].link;
    if (i < roots.size()) {
      poses_[i] = {segments_[roots[i]], solved.world_from_node[i]};
    } else if (link.reference >= 0) {
      poses_[i] = moved_by(poses_[link.reference], link.reference_from_frame);
    }
  }
  loops_.clear();
  std::ranges::copy_if(solved.edges, std::back_inserter(loops_), &PoseEdge::is_loop);
}

PoseGraph KeyframeGraph::graph() const {
  const std::lock_guard lock(mutex_);
  PoseGraph graph;
  for (int i = 0; i < std::ssize(poses_); ++i) {
    const TrackedFrame& link = keyframes_[i].link;
    graph.world_from_node.push_back(poses_[i].world_from_camera);
    if (link.reference >= 0)
      graph.edges.push_back({link.reference, i, link.reference_from_frame, link.information});
  }
  graph.edges.insert(graph.edges.end(), loops_.begin(), loops_.end());
  return graph;
}

LiveKeyframe KeyframeGraph::keyframe(int number) const {
  const std::lock_guard lock(mutex_);
  return keyframes_[number];
}

FramePose KeyframeGraph::pose_of(const Attachment& frame) const {
  const std::lock_guard lock(mutex_);
  return frame.keyframe < 0 ? FramePose() : moved_by(poses_[frame.keyframe], frame.keyframe_from_frame);
}

std::vector<bool> graph_neighbourhood(const PoseGraph& graph, int node) {
  constexpr int kSteps = 4;
  std::vector<bool> reached(graph.world_from_node.size());
  reached[node] = true;
  for (int step = 0; step < kSteps; ++step) {
    const std::vector<bool> before = reached;
    for (const PoseEdge& edge : graph.edges) {
      if (before[edge.source] || before[edge.target]) reached[edge.source] = reached[edge.target] = true;
    }
  }
  return reached;
}

}  // namespace reconstruct
