#include "loops/plausibility.h"

#include "core/statistics.h"
#include "registration/pair_system.h"

namespace reconstruct {
namespace {

constexpr double kDriftPerMotion = 0.08;
constexpr double kDriftPerUnconstrainedFrame = 0.03;  // scene depths: its whole step may have been missed
constexpr double kAlwaysAllowed = 0.1;                // scene depths

}  // namespace

DriftBudget::DriftBudget(const Odometry& odometry, const Sensor& sensor)
    : odometry_(odometry), scene_depth_(sensor.scene_depth) {
  double budget = 0;
  for (int frame = 0; frame < std::ssize(odometry.frames()); ++frame) {
    const TrackedFrame& tracked = odometry.frames()[frame];
    if (tracked.status == TrackingStatus::kUnconstrained || tracked.status == TrackingStatus::kBridged)
      budget += kDriftPerUnconstrainedFrame * scene_depth_;
    if (!odometry.is_keyframe(frame)) continue;
    budget += kDriftPerMotion * displacement(tracked.reference_from_frame, scene_depth_);
    since_start_.push_back(budget);
  }
}

double DriftBudget::between(int keyframe, int other) const {
  if (odometry_.segment_of_keyframe(keyframe) != odometry_.segment_of_keyframe(other)) return INFINITY;
  return kAlwaysAllowed * scene_depth_ + std::abs(since_start_[keyframe] - since_start_[other]);
}

bool DriftBudget::allows(const PoseEdge& loop) const {
  const Pose correction =
      odometry_.graph().target_from_source(loop.target, loop.source) * loop.source_from_target;
  return displacement(correction, scene_depth_) < between(loop.source, loop.target);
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
  constexpr double kBenefitOfDoubt = 0.05;  // Views that share next to nothing prove nothing.
  double agreeing = kBenefitOfDoubt;
  double compared = kBenefitOfDoubt;
  for (const ViewPair& pair : pairs) {
    agreeing += pair.overlap;
    compared += share(pair.overlap, pair.agreement);
  }
  return share(agreeing, compared);
}

}  // namespace reconstruct
