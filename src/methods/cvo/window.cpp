#include "methods/cvo/window.h"

#include "methods/cvo/kernel_correlation.h"
#include "optimization/joint_system.h"

namespace reconstruct {
namespace {

struct WindowKeyframe {
  int frame = 0;
  Cloud corners;
  Pose previous_from_own = Pose::Identity();
};

/// Oldest first. Windows that overlap share their keyframes, so that each sees the latest poses.
using Window = std::vector<std::shared_ptr<WindowKeyframe>>;

/// Where a frame was found: against the last keyframe of a window. That is the frame itself once it is one.
struct WindowPlace {
  Window window;
  Pose keyframe_from_frame = Pose::Identity();
};

WindowPlace& window_place(HeldFrame& frame) {
  return frame.derived([](HeldFrame&) { return WindowPlace(); });
}

PoseGraph adjusted_window(const Window& window, const Sensor& sensor) {
  constexpr int kSweeps = 6;
  const double length = kFinestCvoLength * sensor.scene_depth;
  PoseGraph graph{{Pose::Identity()}, {}};
  for (int i = 1; i < std::ssize(window); ++i) {
    graph.world_from_node.push_back(graph.world_from_node.back() * window[i]->previous_from_own);
    graph.edges.push_back({i - 1, i, window[i]->previous_from_own, kPriorInformation * Matrix6::Identity()});
  }
  struct Pair {
    int source;
    int target;
    Cloud from;
    IndexedCloud to;
  };
  std::vector<Pair> pairs;
  for (int source = 1; source < std::ssize(window); ++source) {
    for (int target = 0; target < source; ++target) {
      const Pose pose = graph.target_from_source(target, source);
      IndexedCloud to = shared_with(sensor.camera, pose.inverse(), window[target]->corners, length);
      const Cloud from = shared_with(sensor.camera, pose, window[source]->corners, length).cloud;
      pairs.push_back({source, target, with_exposure_of(to, from, pose, length), std::move(to)});
    }
  }
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    JointSystem system(graph);
    system.add_edges(graph.edges, 1);
    for (const auto& [source, target, from, to] : pairs)
      system.add(source, target,
                 correlate(from, to, graph.target_from_source(target, source), length).system());
    graph.world_from_node = system.solve();
  }
  return graph;
}

void enter_window(const TrackingProblem& problem) {
  constexpr size_t kKeyframes = 4;
  auto& [window, keyframe_from_frame] = window_place(problem.reference);
  if (!window.empty() && window.back()->frame == problem.reference.index) return;
  if (window.size() == kKeyframes) window.erase(window.begin());
  window.push_back(std::make_shared<WindowKeyframe>(
      WindowKeyframe{problem.reference.index, corners_of(problem.reference), keyframe_from_frame}));
  if (window.size() < 3) return;  // Two are what CVO has aligned already.
  const PoseGraph graph = adjusted_window(window, problem.sensor);
  for (int i = 1; i < std::ssize(window); ++i) {
    const Pose link = graph.target_from_source(i - 1, i);
    problem.amend(window[i]->frame, std::exchange(window[i]->previous_from_own, link).inverse() * link);
  }
}

}  // namespace

OdometryMethod windowed_cvo_odometry(ClassesByTime classes, double mismatch_weight) {
  const auto locate =
      [cvo = cvo_odometry(std::move(classes), mismatch_weight)](const TrackingProblem& problem) {
        std::optional<Alignment> found = cvo.locate(problem);
        if (!found || !found->credible()) return found;
        enter_window(problem);
        window_place(problem.current) = {window_place(problem.reference).window, found->world_from_target};
        return found;
      };
  return {locate, WithColour::kYes};
}

}  // namespace reconstruct
