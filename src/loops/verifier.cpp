#include "loops/verifier.h"

#include "registration/appearance_term.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

constexpr size_t kViewPairsToTry = 2;
// In voxels. Unrelated surfaces that ICP has drawn together leave a larger spread.
constexpr double kMaxCloudSpread = 0.5;
/// Lower than for a pair of views, as submaps carry drift. Any lower, and other furniture between the same
/// walls would pass.
constexpr double kMinOverallAgreement = 0.85;

bool looks_the_same_way(const ViewPair& pair) {
  return pair.target_from_source.linear()(2, 2) > std::cos(kMaxViewAngle);
}

/// Whether two keyframes fit well enough for a loop, by their images alone.
LoopVerdict judge_loop_alignment(const Alignment& found) {
  if (found.fit.overlap < kLeastOverlap) return LoopVerdict::kNoCommonView;
  if (!found.converged) return LoopVerdict::kNotConverged;
  if (found.fit.agreement < kConsensus) return LoopVerdict::kDepthDisagrees;
  if (found.fit.has_texture() && found.fit.correlation < kSameLook) return LoopVerdict::kAppearanceDisagrees;
  return found.constrained() ? LoopVerdict::kAccepted : LoopVerdict::kUnconstrained;
}

}  // namespace

bool LoopVerifier::could_overlap(int source, int target) const {
  const int from = places_[source].submap.anchor();
  const int to = places_[target].submap.anchor();
  if (!drift_.are_in_one_segment(from, to)) return true;
  const double distance =
      (graph_.target_from_source(to, from) * places_[source].centre - places_[target].centre).norm();
  return distance < overlap_reach(places_[source].radius, places_[target].radius) + drift_.between(from, to);
}

Loop LoopVerifier::verify(int source, int target, const Pose& target_from_source, Evidence evidence) const {
  std::vector<ViewPair> pairs =
      compare_views(places_[source].submap, places_[target].submap, target_from_source, graph_, views_);
  Loop loop{.source = source, .target = target, .verdict = LoopVerdict::kNoCommonView};
  if (pairs.front().in_view == 0 && evidence != Evidence::kCorrectedPoses) return loop;

  std::erase_if(
      pairs, [](const ViewPair& pair) { return pair.in_view < kLeastOverlap || !looks_the_same_way(pair); });
  for (size_t i = 0; i < std::min(pairs.size(), kViewPairsToTry); ++i) {
    loop.verdict = judge_views(pairs[i], evidence, loop);
    // The two views aligned, so the verdict is that on the whole submaps, and it is final.
    if (loop.overlap > 0) return loop;
  }
  if (evidence != Evidence::kOdometry) loop.verdict = judge_clouds(target_from_source, evidence, loop);
  return loop;
}

Loop LoopVerifier::verify_overlap(int source, int target, const Pose& target_from_source) const {
  const auto from = places_[source].surface();
  const auto to = places_[target].surface();
  const Registration found = assessed_at(*from, *to, target_from_source);
  const double overlap = cloud_overlap(*from, *to, target_from_source);
  return {.source = source,
          .target = target,
          .verdict =
              overlap >= min_overlap_ && found.converged ? LoopVerdict::kAccepted : LoopVerdict::kLowOverlap,
          .overlap = overlap,
          .constraint = found.constraint,
          .edge = {places_[source].submap.anchor(), places_[target].submap.anchor(),
                   target_from_source.inverse(), found.information, true}};
}

LoopVerdict LoopVerifier::judge_views(const ViewPair& pair, Evidence evidence, Loop& loop) const {
  const Alignment found = align(*views_(pair.source), views_(pair.target)->pyramid,
                                pair.target_from_source.inverse(), alignment_);
  loop.edge = {pair.source, pair.target, found.world_from_target, found.information, true};
  loop.agreement = found.fit.agreement;
  loop.correlation = found.fit.correlation;
  loop.constraint = found.constraint;
  const LoopVerdict verdict = judge_loop_alignment(found);
  return verdict == LoopVerdict::kAccepted ? judge_whole(evidence, loop) : verdict;
}

LoopVerdict LoopVerifier::judge_clouds(const Pose& guess, Evidence evidence, Loop& loop) const {
  constexpr int kIterations = 20;
  const auto source = places_[loop.source].surface();
  const auto target = places_[loop.target].surface();
  const bool described = source->cloud.descriptors.size() > 0 && target->cloud.descriptors.size() > 0;
  const Registration found = run_icp(*source, *target, guess, kIterations,
                                     described ? descriptor_term(*source, *target) : ExtraTerm());
  std::optional<double> correlation = colour_correlation(*source, *target, found.target_from_source);
  if (described && correlation) {  // Where the light has changed, descriptors still agree.
    correlation = std::max(*correlation, descriptor_correlation(*source, *target, found.target_from_source));
  }
  loop.edge = {places_[loop.source].submap.anchor(), places_[loop.target].submap.anchor(),
               found.target_from_source.inverse(), found.information, true};
  loop.correlation = correlation.value_or(0);
  loop.constraint = found.constraint;
  if (!found.converged) return LoopVerdict::kNotConverged;
  if (found.rms > kMaxCloudSpread * target->voxel) return LoopVerdict::kDepthDisagrees;
  if (evidence == Evidence::kCorrectedPoses) {
    if (rms_displacement(source->cloud.points, guess, found.target_from_source) > kMaxSlide * target->voxel)
      return LoopVerdict::kContradictsOtherLoops;
  } else {
    const bool trusts_colour =
        suited_to(views_(loop.edge.source)->pyramid, views_(loop.edge.target)->pyramid, alignment_)
            .trusts_colour();
    if (trusts_colour && correlation && *correlation < kRelatedLook) return LoopVerdict::kAppearanceDisagrees;
    if (!found.constrained()) return LoopVerdict::kUnconstrained;
  }
  return judge_whole(evidence, loop);
}

LoopVerdict LoopVerifier::judge_whole(Evidence evidence, Loop& loop) const {
  const Place& source = places_[loop.source];
  const Place& target = places_[loop.target];
  const Pose target_from_source = graph_.target_from_source(target.submap.anchor(), loop.edge.target) *
                                  loop.edge.source_from_target.inverse() *
                                  graph_.target_from_source(loop.edge.source, source.submap.anchor());
  loop.overlap = cloud_overlap(*source.surface(), *target.surface(), target_from_source);
  loop.agreement =
      overall_agreement(compare_views(source.submap, target.submap, target_from_source, graph_, views_));
  // Where other loops already vouch for the pose, this only has to catch gross errors; people and chairs may
  // have moved.
  if (loop.agreement < (evidence == Evidence::kCorrectedPoses ? kMajority : kMinOverallAgreement))
    return LoopVerdict::kSurfaceInFreeSpace;
  if (!drift_.allows(loop.edge)) return LoopVerdict::kTooFarFromOdometry;
  return loop.overlap < min_overlap_ ? LoopVerdict::kLowOverlap : LoopVerdict::kAccepted;
}

}  // namespace reconstruct
