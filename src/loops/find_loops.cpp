#include "loops/find_loops.h"

#include <map>
#include <set>

#include "core/pose_graph.h"
#include "loops/feature_kinds.h"

namespace reconstruct {
namespace {

/// The later place first, so that sorted pairs reuse its views.
using PlacePair = std::pair<int, int>;

void add_pairs(const std::vector<std::vector<int>>& shortlists, std::set<PlacePair>& pairs) {
  for (int place = 0; place < std::ssize(shortlists); ++place) {
    for (const int other : shortlists[place]) pairs.emplace(std::max(place, other), std::min(place, other));
  }
}

/// FPFH is coarse where it only backs up a feature that sees colour.
std::vector<FeatureKind> suited_features(const LoopSetup& setup, const Frames& frames) {
  std::vector<FeatureKind> kinds = setup.features;
  if (std::ssize(frames.with_colour()) < kMajority * frames.count()) return kinds;
  for (size_t i = 1; i < kinds.size(); ++i) {
    if (kinds[i].name == kFpfhFeatures.name) kinds[i] = kCoarseFpfhFeatures;
  }
  return kinds;
}

class LoopSearch {
 public:
  LoopSearch(const std::vector<Place>& places, const Odometry& odometry, const LoopVerifier& verifier,
             const Sensor& sensor, const LoopSetup& setup, const Memo<Loop>& memo)
      : places_(places),
        odometry_(odometry),
        verifier_(verifier),
        sensor_(sensor),
        options_(setup.options),
        solve_(setup.solve),
        cached_places_(setup.cached_places),
        memo_(memo),
        graph_(odometry.graph()) {}

  /// Pairs that the current poses put in overlap need no global search.
  void match_by_overlap(Evidence evidence) {
    if (options_.overlap_candidates() == 0) return;
    // One more, as the submap just before is nearly always among them.
    const auto partners =
        overlapping_places(places_, graph_, options_.min_overlap(), options_.overlap_candidates() + 1, asks_);
    std::set<PlacePair> pairs;
    for (int target = 0; target < std::ssize(places_); ++target) {
      for (const int source : partners[target]) {
        if (is_open(source, target)) pairs.emplace(target, source);
      }
    }
    try_pairs(evidence == Evidence::kOdometry ? "odometry" : "corrected poses", evidence, pairs,
              [&](int source, int target) { return std::optional(guess_from_poses(source, target)); });
  }

  /// Pairs that look alike, and those on both sides of a break in tracking. With `is_fallback`, only the
  /// places ask that no loop has tied to another visit yet.
  void match_by_appearance(const FeatureKind& kind, bool is_fallback) {
    const std::vector<bool> is_tied = is_fallback ? tied_places() : std::vector<bool>(places_.size());
    const auto is_wanted = [&](int asking, int other) { return !is_tied[asking] && is_open(asking, other); };
    const Cache<Features> features = features_of(kind);
    std::set<PlacePair> pairs;
    if (options_.lookalike_candidates() >= std::ssize(places_)) {
      for (int place = 0; place < std::ssize(places_); ++place) {
        for (int other = 0; other < place; ++other) {
          if (is_wanted(place, other) || is_wanted(other, place)) pairs.emplace(place, other);
        }
      }
    } else if (holds_for_a_pair(is_wanted)) {
      add_pairs(shortlist_by_votes(places_.size(), features, options_.lookalike_candidates(), is_wanted),
                pairs);
    }
    for (int place = 1; place < std::ssize(places_); ++place) {
      if (is_open(place - 1, place)) pairs.emplace(place, place - 1);
    }
    try_by_features(kind, features, pairs);
  }

  /// From here on, only some places look for overlap, and at the poses of `graph`.
  void restrict_to(const std::map<int, std::vector<int>>& asking, PoseGraph graph) {
    asks_ = [&asking](int place) { return asking.contains(place); };
    graph_ = std::move(graph);
  }

  /// Tries pairs whose whole images look alike. That happens only from about the same pose, so the identity
  /// serves as the guess where the features give none.
  void match_lookalikes(const FeatureKind& kind, const std::map<int, std::vector<int>>& lookalikes) {
    std::set<PlacePair> pairs;
    for (const auto& [place, others] : lookalikes) {
      for (const int other : others) {
        if (is_open(place, other)) pairs.emplace(place, other);
      }
    }
    const Cache<Features> features = features_of(kind);
    try_pairs("lookalikes", Evidence::kOdometry, pairs, [&](int source, int target) {
      return std::optional(guess_from_features(kind, features, source, target).value_or(Pose::Identity()));
    });
  }

  /// From here on, only pairs from two recordings are tried.
  void restrict_to_other_recordings(const std::vector<Loop>& known, const Frames& frames) {
    for (const Loop& loop : known) tried_[{loop.target, loop.source}] = loop;
    for (const Place& place : places_)
      recordings_.push_back(frames.recording_at(place.submap.frames.front()));
    graph_ = graph_with_loops(odometry_, known);
  }

  /// Tries the pairs that look alike and that no loop connects yet. A place looks most like its own
  /// neighbours, so each recording is matched only against the other recordings.
  void match_across_recordings(const FeatureKind& kind) {
    const std::vector<int> roots = component_roots(graph_);
    if (std::ranges::count(roots, 0) == std::ssize(roots)) return;
    const auto are_unconnected = [&](int a, int b) {
      return roots[places_[a].submap.anchor()] != roots[places_[b].submap.anchor()] && is_open(a, b);
    };
    const Cache<Features> features = features_of(kind);
    std::set<PlacePair> pairs;
    for (int recording = 0; recording <= recordings_.back(); ++recording) {
      add_pairs(shortlist_by_votes(places_.size(), features, options_.lookalike_candidates(), are_unconnected,
                                   [&](int place) { return recordings_[place] == recording; }),
                pairs);
    }
    try_by_features(kind, features, pairs);
  }

  /// Solves the graph, which corrects the poses and shows which loops contradict the others.
  void update_poses() {
    const GraphSolution solution = solve_(graph_with_loops(odometry_, loops()));
    size_t edge = odometry_.graph().edges.size();
    for (auto& [pair, loop] : tried_) {
      if (loop.accepted() && !solution.kept(edge++)) loop.verdict = LoopVerdict::kContradictsOtherLoops;
    }
    graph_ = solution.graph;
  }

  std::vector<Loop> loops() const {
    std::vector<Loop> result;
    result.reserve(tried_.size());
    for (const auto& [pair, loop] : tried_) result.push_back(loop);
    return result;
  }

 private:
  /// A pair is settled once it is accepted, or aligned well but sharing too little.
  bool is_open(int a, int b) const {
    const auto [source, target] = std::minmax(a, b);
    if (source == target || are_consecutive(source, target, places_, odometry_)) return false;
    if (!recordings_.empty() && recordings_[source] == recordings_[target]) return false;
    const auto found = tried_.find({target, source});
    return found == tried_.end() ||
           !(found->second.accepted() || found->second.verdict == LoopVerdict::kLowOverlap);
  }

  bool holds_for_a_pair(const std::function<bool(int, int)>& test) const {
    for (int a = 0; a < std::ssize(places_); ++a) {
      for (int b = 0; b < std::ssize(places_); ++b) {
        if (test(a, b)) return true;
      }
    }
    return false;
  }

  std::vector<bool> tied_places() const {
    constexpr int kOneVisit = 3;  // So many submaps in a row may show one place.
    std::vector<bool> is_tied(places_.size());
    const std::vector<int> roots = component_roots(graph_with_loops(odometry_, loops()));
    if (std::ranges::count(roots, 0) < std::ssize(roots)) return is_tied;
    for (const auto& [pair, loop] : tried_) {
      if (loop.accepted() && loop.target - loop.source > kOneVisit)
        is_tied[loop.source] = is_tied[loop.target] = true;
    }
    return is_tied;
  }

  Pose guess_from_poses(int source, int target) const {
    return graph_.target_from_source(places_[target].submap.anchor(), places_[source].submap.anchor());
  }

  Cache<Features> features_of(const FeatureKind& kind) const {
    return {cached_places_, [this, &kind](int i) { return kind.describe(*places_[i].content()); }};
  }

  std::optional<Pose> guess_from_features(const FeatureKind& kind, const Cache<Features>& features,
                                          int source, int target) const {
    if (kind.align_places != nullptr)
      return kind.align_places(*places_[source].content(), *places_[target].content());
    return kind.align(match_mutually(*features(source), *features(target)), submap_voxel(sensor_));
  }

  void try_by_features(const FeatureKind& kind, const Cache<Features>& features,
                       const std::set<PlacePair>& pairs) {
    try_pairs(std::string(kind.name), Evidence::kFeatures, pairs,
              [&](int source, int target) { return guess_from_features(kind, features, source, target); });
  }

  void try_pairs(const std::string& origin, Evidence evidence, const std::set<PlacePair>& pairs,
                 const std::function<std::optional<Pose>(int, int)>& guess) {
    const std::vector<PlacePair> list(pairs.begin(), pairs.end());
    const auto judge = [&](int source, int target) {
      Loop loop{.source = source, .target = target, .verdict = LoopVerdict::kTooFarFromOdometry};
      const bool checks_all = options_.checks() == "all";
      if (!checks_all || verifier_.could_overlap(source, target)) {
        loop.verdict = LoopVerdict::kTooFewMatches;
        if (const std::optional<Pose> pose = guess(source, target))
          loop = checks_all ? verifier_.verify(source, target, *pose, evidence)
                            : verifier_.verify_overlap(source, target, *pose);
      }
      loop.guess = origin;
      return loop;
    };
    const Words names = map_in_turn(list.size(), [&](size_t i) {
      return origin + ' ' + std::to_string(list[i].second) + ' ' + std::to_string(list[i].first);
    });
    const std::vector<Loop> results =
        memo_("pairs from " + origin, names, [&](size_t i) { return judge(list[i].second, list[i].first); });
    for (size_t i = 0; i < list.size(); ++i) {
      // Of several refusals, keep the one that got furthest.
      const auto [kept, added] = tried_.try_emplace(list[i], results[i]);
      if (results[i].overlap > 0 || results[i].agreement > kept->second.agreement) kept->second = results[i];
    }
  }

  const std::vector<Place>& places_;
  const Odometry& odometry_;
  const LoopVerifier& verifier_;
  const Sensor& sensor_;
  const LoopOptions& options_;
  const std::function<GraphSolution(PoseGraph)>& solve_;
  size_t cached_places_;
  const Memo<Loop>& memo_;
  PoseGraph graph_;
  std::map<PlacePair, Loop> tried_;
  std::function<bool(int)> asks_;
  std::vector<int> recordings_;  ///< Of each place, when the search is across them.
};

}  // namespace

std::vector<Loop> find_loops(const std::vector<Place>& places, const Odometry& odometry,
                             const ViewCache& views, const Frames& frames, const LoopSetup& setup,
                             const Memo<Loop>& memo) {
  const LoopVerifier verifier(places, odometry, views, frames, setup.alignment, setup.options.min_overlap());
  LoopSearch search(places, odometry, verifier, frames.sensor, setup, memo);
  search.match_by_overlap(Evidence::kOdometry);
  const std::vector<FeatureKind> kinds = suited_features(setup, frames);
  for (const FeatureKind& kind : kinds) search.match_by_appearance(kind, &kind != kinds.data());
  search.update_poses();
  search.match_by_overlap(Evidence::kCorrectedPoses);
  search.update_poses();
  return search.loops();
}

std::vector<Loop> join_recordings(const std::vector<Loop>& known, const std::vector<Place>& places,
                                  const Odometry& odometry, const ViewCache& views, const Frames& frames,
                                  const LoopSetup& setup, const Memo<Loop>& memo) {
  const LoopVerifier verifier(places, odometry, views, frames, setup.alignment, setup.options.min_overlap());
  LoopSearch search(places, odometry, verifier, frames.sensor, setup, memo);
  search.restrict_to_other_recordings(known, frames);
  for (const FeatureKind& kind : suited_features(setup, frames)) {
    search.match_across_recordings(kind);
    search.update_poses();
  }
  search.match_by_overlap(Evidence::kCorrectedPoses);
  search.update_poses();
  return search.loops();
}

std::vector<Loop> find_new_loops(const std::map<int, std::vector<int>>& lookalikes, const PoseGraph& graph,
                                 const std::vector<Place>& places, const Odometry& odometry,
                                 const ViewCache& views, const Frames& frames, const LoopSetup& setup) {
  const LoopVerifier verifier(places, odometry, views, frames, setup.alignment, setup.options.min_overlap());
  const Memo<Loop> memo = kAlwaysCompute;
  LoopSearch search(places, odometry, verifier, frames.sensor, setup, memo);
  search.restrict_to(lookalikes, graph);
  search.match_by_overlap(Evidence::kOdometry);
  for (const FeatureKind& kind : setup.features) search.match_lookalikes(kind, lookalikes);
  return search.loops();
}

PoseGraph graph_with_loops(const Odometry& odometry, const std::vector<Loop>& loops) {
  PoseGraph graph = odometry.graph();
  for (const Loop& loop : loops) {
    if (loop.accepted()) graph.edges.push_back(loop.edge);
  }
  return graph;
}

bool are_consecutive(int source, int target, const std::vector<Place>& places, const Odometry& odometry) {
  const auto segment = [&](int place) { return odometry.segment_of_keyframe(places[place].submap.anchor()); };
  return target == source + 1 && segment(source) == segment(target);
}

}  // namespace reconstruct
