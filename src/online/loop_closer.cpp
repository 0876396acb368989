#include "online/loop_closer.h"

#include "core/statistics.h"
#include "loops/verifier.h"
#include "optimization/keyframe_adjustment.h"
#include "optimization/line_process.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

constexpr size_t kCachedKeyframes = 64;
constexpr size_t kSearchedAtOnce = 3;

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
                       double tolerance)
    : shared_(shared),
      alignment_(alignment),
      tolerance_(tolerance),
      seen_(sensor, 0),
      views_(kCachedKeyframes,
             [this, sensor](int i) {
               return View(build_pyramid(shared_.keyframe(i).load(), sensor), alignment_.samples());
             }),
      corners_(kCachedKeyframes, [this](int i) { return OrbCorners(views_(i)->pyramid.front()); }) {}

void LoopCloser::catch_up() {
  PoseGraph graph = shared_.graph();
  std::vector<int> fresh(graph.world_from_node.size() - links_.size());
  if (fresh.empty()) return;
  std::iota(fresh.begin(), fresh.end(), links_.size());
  for (const int keyframe : fresh) take_in(keyframe);
  seen_.timeline = Timeline(stamps_);

  const Odometry odometry(links_);
  const DriftBudget drift(odometry, seen_);
  std::vector<PoseEdge> loops;
  for (const int keyframe : spread(fresh, kSearchedAtOnce)) {
    for (const std::vector<Candidate>& candidates :
         {in_view_of(keyframe, graph), looking_like(keyframe, graph)}) {
      for (const Candidate& candidate : candidates) {
        const auto is_known = [&](const PoseEdge& loop) {
          return loop.source == candidate.keyframe && loop.target == keyframe;
        };
        if (std::ranges::any_of(loops, is_known)) continue;
        if (const auto loop = verify(keyframe, candidate); loop && drift.allows(*loop))
          loops.push_back(*loop);
      }
    }
  }
  if (loops.empty()) return;

  const double depth = median(depths_);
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
  codes_.push_back(fern_code(with_pixels(own.load()), depths_.front()));
}

std::vector<LoopCloser::Candidate> LoopCloser::in_view_of(int keyframe, const PoseGraph& graph) const {
  constexpr size_t kMeasured = 10;
  constexpr double kMinInView = 0.4;
  const std::vector<int> roots = component_roots(graph);
  const auto view = views_(keyframe);
  const double range = view->centre.norm();
  std::vector<std::pair<double, int>> near;
  for (int other = 0; other < keyframe; ++other) {
    const double shift = displacement(graph.target_from_source(other, keyframe), range);
    if (roots[other] == roots[keyframe] && other != links_[keyframe].reference && shift < range)
      near.emplace_back(-shift, other);
  }
  std::vector<int> seen = best_of(near, kMeasured);
  std::erase_if(seen, [&](int other) {
    return linearise_pair(*view, views_(other)->pyramid, view->pyramid.size() - 1,
                          graph.target_from_source(other, keyframe))
               .fit.in_view < kMinInView;
  });
  if (seen.empty()) return {};
  // The nearest align best, and the oldest has drifted least.
  std::vector<int> chosen{seen.front(), seen[seen.size() / 3], std::ranges::min(seen)};
  sort_and_drop_repeats(chosen);
  std::vector<Candidate> candidates;
  for (const int other : chosen) candidates.push_back({other, graph.target_from_source(other, keyframe)});
  return candidates;
}

std::vector<LoopCloser::Candidate> LoopCloser::looking_like(int keyframe, const PoseGraph& graph) const {
  constexpr size_t kTried = 2;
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
  std::vector<Candidate> candidates;
  for (const std::vector<int>& others : {best_of(joined, kTried), best_of(apart, kTriedAdrift)}) {
    for (const int other : others) {
      const auto matched = align_corners(*corners_(keyframe), *corners_(other), depths_[keyframe]);
      // Fern codes are alike only from about the same pose, so the identity serves as the guess where the
      // corners give none.
      if (matched || dissimilarity(codes_[keyframe], codes_[other]) < kAlike)
        candidates.push_back({other, matched.value_or(Pose::Identity())});
    }
  }
  return candidates;
}

std::optional<PoseEdge> LoopCloser::verify(int keyframe, const Candidate& candidate) const {
  const auto own = views_(keyframe);
  const auto other = views_(candidate.keyframe);
  const Alignment found = align(*other, own->pyramid, candidate.candidate_from_new, alignment_);
  // The new keyframe must not have surface where the old one saw free space.
  if (judge_loop_alignment(found) != LoopVerdict::kAccepted ||
      linearise_pair(*own, other->pyramid, own->pyramid.size() - 1, found.world_from_target).fit.agreement <
          kConsensusOfBoth)
    return std::nullopt;
  return PoseEdge{candidate.keyframe, keyframe, found.world_from_target, found.information, true};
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
  graph.world_from_node = adjust_keyframes(graph, covisible, {views_}, alignment_, {outside}).world_from_node;
}

}  // namespace reconstruct
