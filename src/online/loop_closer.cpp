#include "online/loop_closer.h"

#include "core/statistics.h"
#include "optimization/keyframe_adjustment.h"
#include "optimization/line_process.h"
#include "registration/features.h"
#include "registration/normals.h"

namespace reconstruct {
namespace {

constexpr size_t kSearchedAtOnce = 3;
constexpr int kTriedInOverlap = 3;

/// How many values of that size a cache holds. One search touches about 16, and over `most` gain nothing.
size_t capacity(size_t memory, size_t bytes, size_t most) {
  return std::clamp<size_t>(memory / bytes, 16, most);
}

/// Whether a loop needs a larger correction than bundle adjustment can converge to.
bool is_large(const PoseEdge& loop, const PoseGraph& graph, const std::vector<int>& roots,
              double scene_depth) {
  constexpr double kSmall = 0.01;  // scene depths
  return roots[loop.source] != roots[loop.target] ||
         displacement(graph.target_from_source(loop.target, loop.source) * loop.source_from_target,
                      scene_depth) > kSmall * scene_depth;
}

}  // namespace

LoopCloser::LoopCloser(KeyframeGraph& shared, const Sensor& sensor, const AlignmentOptions& alignment,
                       double tolerance, size_t memory)
    : shared_(shared),
      setup_{.alignment = alignment, .features = {kSiftFeatures}},
      tolerance_(tolerance),
      seen_(sensor, 0),
      views_(capacity(memory / 2, size_t{20} * sensor.camera.pixels(), 64),
             [this, sensor](int i) {
               return View(build_pyramid(shared_.keyframe(i).load(), sensor), setup_.alignment.samples());
             }),
      contents_(capacity(memory / 2, 400000, 256), [this](int i) { return describe(i); }) {
  setup_.options.overlap_candidates.assign(kTriedInOverlap);
}

void LoopCloser::catch_up() {
  PoseGraph graph = shared_.graph();
  std::vector<int> fresh(graph.world_from_node.size() - links_.size());
  if (fresh.empty()) return;
  std::iota(fresh.begin(), fresh.end(), links_.size());
  for (const int keyframe : fresh) take_in(keyframe);
  seen_.timeline = Timeline(stamps_);

  std::map<int, std::vector<int>> lookalikes;
  for (const int keyframe : spread(fresh, kSearchedAtOnce))
    lookalikes[keyframe] = looking_like(keyframe, graph);
  std::vector<PoseEdge> loops;
  for (const Loop& loop :
       find_new_loops(lookalikes, graph, places_, Odometry(links_), views_, seen_, setup_)) {
    if (loop.accepted()) loops.push_back(loop.edge);
  }
  if (loops.empty()) return;

  const double depth = seen_.sensor.scene_depth;
  const std::vector<int> roots = component_roots(graph);
  graph.edges.insert(graph.edges.end(), loops.begin(), loops.end());
  if (std::ranges::any_of(loops, [&](const PoseEdge& loop) { return is_large(loop, graph, roots, depth); })) {
    graph = optimize_graph(std::move(graph), tolerance_ * depth).graph;
    shared_.correct(graph);
  }
  adjust_around(loops, graph);
  shared_.correct(graph);
}

void LoopCloser::take_in(int keyframe) {
  const LiveKeyframe own = shared_.keyframe(keyframe);
  links_.push_back(own.link);
  stamps_.push_back(own.time);
  depths_.push_back(own.scene_depth);
  seen_.info.push_back({keyframe, own.scene_depth});
  seen_.sensor.scene_depth = median(depths_);
  codes_.push_back(fern_code(with_pixels(own.load()), depths_.front()));
  places_.emplace_back(Submap{{keyframe}, {keyframe}}, [this, keyframe] { return contents_(keyframe); });
}

PlaceContent LoopCloser::describe(int keyframe) const {
  const auto view = views_(keyframe);
  const Pyramid& pyramid = view->pyramid;
  const DepthImage& coarse = pyramid[std::max<size_t>(pyramid.size(), 2) - 2].depth;
  return {{surface_of(coarse), submap_voxel({.scene_depth = depths_[keyframe]})},
          sift_features(pyramid.front())};
}

std::vector<int> LoopCloser::looking_like(int keyframe, const PoseGraph& graph) const {
  // This many keyframes of other segments are tried whatever they look like, since no pose can suggest those.
  constexpr size_t kTriedAdrift = 8;
  constexpr double kAlike = 0.5;
  const std::vector<bool> is_near = graph_neighbourhood(graph, keyframe);
  const std::vector<int> roots = component_roots(graph);
  std::vector<std::pair<double, int>> joined;
  std::vector<std::pair<double, int>> apart;
  for (int other = 0; other < keyframe; ++other) {
    const double difference = dissimilarity(codes_[keyframe], codes_[other]);
    if (roots[other] != roots[keyframe]) {
      apart.emplace_back(-difference, other);
    } else if (!is_near[other] && difference < kAlike) {
      joined.emplace_back(-difference, other);
    }
  }
  std::vector<int> others = best_of(joined, setup_.options.lookalike_candidates());
  for (const int other : best_of(apart, kTriedAdrift)) others.push_back(other);
  return others;
}

void LoopCloser::adjust_around(const std::vector<PoseEdge>& loops, PoseGraph& graph) const {
  std::vector<bool> in_window(links_.size());
  for (const PoseEdge& loop : loops)
    in_window[loop.source] = in_window[loop.target] = in_window[std::max(loop.target - 1, 0)] = true;
  Covisibility covisible(links_.size());
  std::vector<PoseEdge> outside;  // They hold the rest of the path to the window.
  for (const PoseEdge& edge : graph.edges) {
    if (in_window[edge.source] && in_window[edge.target]) {
      covisible[edge.source].push_back(edge.target);
      covisible[edge.target].push_back(edge.source);
    } else {
      outside.push_back(edge);
    }
  }
  graph.world_from_node =
      adjust_keyframes(graph, covisible, {views_}, setup_.alignment, {outside}).world_from_node;
}

}  // namespace reconstruct
