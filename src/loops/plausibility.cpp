#include "loops/plausibility.h"

#include "core/statistics.h"
#include "registration/pair_system.h"

namespace reconstruct {
namespace {

constexpr double kDriftPerMotion = 0.08;
// In scene depths. The frame's whole motion may have been missed.
constexpr double kDriftPerUnconstrainedFrame = 0.03;
constexpr double kAlwaysAllowed = 0.1;  // scene depths
// In scene depths. A wrong alignment still shares most of the view with the right one, and a view is about
// one scene depth wide.
constexpr double kSlip = 0.5;

// In scene depths. A recording may have been paused without a gap in its stamps.
constexpr double kJumpAtBreak = 1;
constexpr double kJumpPerPeriod = 0.05;  // scene depths: a brisk walk through a room
constexpr double kAnywhere = 1e6;        // m, from one recording to the next

}  // namespace

DriftBudget::DriftBudget(const Odometry& odometry, const Frames& frames) : odometry_(odometry) {
  std::vector<double> periods(frames.recordings());
  for (int i = 0; i < frames.recordings(); ++i) periods[i] = frames.recording(i).timeline.step();
  const std::vector<int>& keyframes = odometry.keyframes();
  double budget = 0;
  for (int frame = 0; frame < std::ssize(odometry.frames()); ++frame) {
    const TrackedFrame& tracked = odometry.frames()[frame];
    const double depth = frames.depth_near(frame);
    if (tracked.status == TrackingStatus::kUnconstrained || tracked.status == TrackingStatus::kBridged)
      budget += kDriftPerUnconstrainedFrame * depth;
    if (!odometry.is_keyframe(frame)) continue;
    const int keyframe = odometry.keyframe_of(frame);
    budget += kDriftPerMotion * displacement(tracked.reference_from_frame, depth);
    if (tracked.status == TrackingStatus::kStart) firsts_.push_back(keyframe);
    if (tracked.status == TrackingStatus::kStart && keyframe > 0) {
      const int before = keyframes[keyframe - 1];
      const int recording = frames.recording_at(frame);
      const double unseen = (frames.stamp(frame) - frames.stamp(before)) / periods[recording];
      budget += recording == frames.recording_at(before) ? depth * (kJumpAtBreak + kJumpPerPeriod * unseen)
                                                         : kAnywhere;
    }
    since_start_.push_back(budget);
    depths_.push_back(depth);
    doubts_.push_back((doubts_.empty() ? 0 : doubts_.back()) + (tracked.is_doubtful ? 1 : 0));
  }
}

double DriftBudget::between(int keyframe, int other) const {
  const double slip = doubts_[keyframe] == doubts_[other] ? 0 : kSlip;
  return (kAlwaysAllowed + slip) * std::max(depths_[keyframe], depths_[other]) +
         std::abs(since_start_[keyframe] - since_start_[other]);
}

bool DriftBudget::allows(const PoseEdge& loop) const {
  const PoseGraph& graph = odometry_.graph();
  double budget = between(loop.source, loop.target);
  if (are_in_one_segment(loop.source, loop.target))
    return displacement(graph.target_from_source(loop.target, loop.source) * loop.source_from_target,
                        depths_[loop.source]) < budget;

  // The loop implies a distance from the end of one segment to the start of the next, and only that is
  // limited. The camera may have turned in any way during the break.
  const auto [early, late] = std::minmax(loop.source, loop.target);
  const Pose early_from_late =
      early == loop.source ? loop.source_from_target : loop.source_from_target.inverse();
  const int from = odometry_.segment_of_keyframe(early);
  const int to = odometry_.segment_of_keyframe(late);
  for (int segment = from + 1; segment < to; ++segment)
    budget += graph.target_from_source(firsts_[segment], firsts_[segment + 1] - 1).translation().norm();
  return (graph.target_from_source(firsts_[from + 1] - 1, early) * early_from_late *
          graph.target_from_source(late, firsts_[to]))
             .translation()
             .norm() < budget;
}

std::vector<ViewPair> compare_views(const Submap& source, const Submap& target,
                                    const Pose& target_from_source, const PoseGraph& odometry,
                                    const ViewCache& views) {
  constexpr size_t kViewsPerSubmap = 5;
  std::vector<ViewPair> pairs;
  for (const int from : spread(source.keyframes, kViewsPerSubmap)) {
    const auto source_view = views(from);
    const int level = source_view->pyramid.size() - 1;
    for (const int to : spread(target.keyframes, kViewsPerSubmap)) {
      const auto target_view = views(to);
      const Pose pose = odometry.target_from_source(to, target.anchor()) * target_from_source *
                        odometry.target_from_source(source.anchor(), from);
      const Fit forward = linearise_pair(*source_view, target_view->pyramid, level, pose).fit;
      const Fit backward = linearise_pair(*target_view, source_view->pyramid, level, pose.inverse()).fit;
      const double agreeing = forward.overlap + backward.overlap;
      const double compared =
          share(forward.overlap, forward.agreement) + share(backward.overlap, backward.agreement);
      pairs.push_back({from, to, pose, (forward.in_view + backward.in_view) / 2, agreeing / 2,
                       share(agreeing, compared)});
    }
  }
  std::stable_sort(pairs.begin(), pairs.end(),
                   [](const ViewPair& a, const ViewPair& b) { return a.in_view > b.in_view; });
  return pairs;
}

double overall_agreement(const std::vector<ViewPair>& pairs) {
  // This much overlap is assumed to agree, so that views which share almost nothing cannot refute a loop.
  constexpr double kBenefitOfDoubt = 0.05;
  double agreeing = kBenefitOfDoubt;
  double compared = kBenefitOfDoubt;
  for (const ViewPair& pair : pairs) {
    agreeing += pair.overlap;
    compared += share(pair.overlap, pair.agreement);
  }
  return share(agreeing, compared);
}

}  // namespace reconstruct
