#include "check/verdict.h"

#include <fmt/core.h>

#include "core/log.h"
#include "core/statistics.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// A symptom of a wrong result, which a sampled frame shows or not.
struct Symptom {
  /// Above 1 where the frame shows it.
  double (*severity)(const FrameFit&);
  /// A run of this many sampled frames must show it. One odd frame is blur or a reflection, not a wrong
  /// model.
  size_t min_run;
  const char* cause;
  const char* remedy;
};

// Shares of a frame's depth. The model may stand in front of as much as a loop's two views may disagree on.
// It lacks what was seen too seldom or too far away to be fused, but that is the lesser part of a frame.
constexpr double kMaxInFront = 0.1;
constexpr double kMaxUnexplained = 0.5;
// In scene depths. An error of this size puts two sheets of a wall a few voxels apart, so fusion keeps both.
constexpr double kMaxShift = 0.025;
// Between two visits, the light and the reflections may have changed.
constexpr double kMinCorrelationLater = 0.25;
constexpr double kMaxMaskedButStill = 0.05;  // Of the view. The margins of true masks are less.

double shift_of(const std::optional<PairFit>& pair) { return pair ? pair->shift / kMaxShift : 0; }

double mismatch_of(const std::optional<PairFit>& pair, double least) {
  return pair && pair->fit.has_texture() ? (1 - pair->fit.correlation) / (1 - least) : 0;
}

constexpr std::array kSymptoms{
    Symptom{[](const FrameFit& fit) { return shift_of(fit.next); }, 1,
            "the path slips: the images on either side align better at other poses",
            "record that part again, more slowly, or leave it out with --frames"},
    Symptom{[](const FrameFit& fit) { return shift_of(fit.revisit); }, 2,
            "two visits to one place do not coincide in the model",
            "raise loops.overlap_candidates and refine.keyframe_pairs, or record more overlap there"},
    Symptom{[](const FrameFit& fit) { return fit.model.in_front / kMaxInFront; }, 2,
            "the model has surface where these frames saw free space",
            "look at the model there before you measure in it, or leave the frames out with --frames"},
    Symptom{[](const FrameFit& fit) { return (1 - fit.model.explained) / kMaxUnexplained; }, 2,
            "much of what these frames saw is not in the model",
            "record that part again, from nearer and for longer"},
    Symptom{[](const FrameFit& fit) {
              return std::max(mismatch_of(fit.next, kRelatedLook),
                              mismatch_of(fit.revisit, kMinCorrelationLater));
            },
            3, "photographs of one surface do not match at the poses found",
            "look at the texture there, and record that part again if it is doubled"},
    Symptom{[](const FrameFit& fit) { return fit.model.masked_but_still / kMaxMaskedButStill; }, 3,
            "something that stood still was taken to move, and is missing from the model",
            "give --set calibration.movers=false"}};

/// The runs of consecutive indices below `count` that pass a test, as first and last. A gap of up to `slack`
/// does not end a run.
std::vector<std::vector<size_t>> runs_of(size_t count, size_t slack,
                                         const std::function<bool(size_t)>& passes) {
  std::vector<std::vector<size_t>> runs;
  for (size_t i = 0; i < count; ++i) {
    if (!passes(i)) continue;
    if (runs.empty() || i > runs.back().back() + 1 + slack) runs.emplace_back();
    runs.back().push_back(i);
  }
  return runs;
}

void log_fit(const FrameFit& fit) {
  const auto about = [](const std::optional<PairFit>& pair) {
    return pair ? fmt::format("{} agree {:.2f} corr {:.2f} shift {:.3f}", pair->other, pair->fit.agreement,
                              pair->fit.has_texture() ? pair->fit.correlation : 1, pair->shift)
                : "none";
  };
  log::debug("  frame {}: explained {:.2f} in-front {:.2f} masked {:.2f} still {:.2f}; next {}; revisit {}",
             fit.frame, fit.model.explained, fit.model.in_front, fit.model.masked, fit.model.masked_but_still,
             about(fit.next), about(fit.revisit));
}

/// Adds a doubt for each stretch that shows a symptom which no earlier doubt explains. Returns the share of
/// the sample that is in doubt.
double doubt_symptoms(const std::vector<FrameFit>& fits, std::vector<Doubt>& doubts) {
  std::vector<char> is_doubted(fits.size());
  for (const Symptom& symptom : kSymptoms) {
    for (const auto& run : runs_of(fits.size(), 1, [&](size_t i) { return symptom.severity(fits[i]) > 1; })) {
      if (run.size() < std::min(symptom.min_run, fits.size())) continue;
      const bool is_new = std::ranges::any_of(run, [&](size_t i) { return is_doubted[i] == 0; });
      for (const size_t i : run) is_doubted[i] = 1;
      if (!is_new) continue;
      const Eigen::Vector3d& place =
          fits[std::ranges::max(run, {}, [&](size_t i) { return symptom.severity(fits[i]); })].model.place;
      const FrameFit& last = fits[std::min(run.back() + (symptom.min_run == 1 ? 1 : 0), fits.size() - 1)];
      doubts.push_back({{static_cast<size_t>(fits[run.front()].frame), static_cast<size_t>(last.frame)},
                        {place.x(), place.y(), place.z()},
                        symptom.cause,
                        symptom.remedy});
    }
  }
  return share(std::ranges::count(is_doubted, 1), fits.size());
}

/// Adds a doubt for the longest stretch of some frames, at the camera nearest to it.
void doubt_frames(const std::function<bool(size_t)>& is_affected, const std::vector<FramePose>& poses,
                  std::string cause, const char* remedy, std::vector<Doubt>& doubts) {
  const auto runs = runs_of(poses.size(), 2, is_affected);
  const std::vector<size_t>& longest = *std::ranges::max_element(runs, {}, &std::vector<size_t>::size);
  const int nearest = std::ranges::min(frames_of_component(poses, 0), {}, [&](int frame) {
    return std::abs(frame - static_cast<int>(longest.front()));
  });
  const Eigen::Vector3d place = poses[nearest].world_from_camera.translation();
  doubts.push_back(
      {{longest.front(), longest.back()}, {place.x(), place.y(), place.z()}, std::move(cause), remedy});
}

}  // namespace

Assessment assess(const std::vector<FrameFit>& fits, const std::vector<int>& unconstrained,
                  const Frames& frames, const std::vector<FramePose>& poses) {
  // A twentieth of a recording seldom shows anything that the rest does not. With a third in doubt, no part
  // of the model can be taken on trust.
  constexpr double kNotableShare = 0.05;
  constexpr double kPoorShare = 1.0 / 3;
  Assessment assessment;
  for (const FrameFit& fit : fits) {
    log_fit(fit);
    assessment.explained += fit.model.explained / fits.size();
    assessment.in_front += fit.model.in_front / fits.size();
  }
  const double doubted = doubt_symptoms(fits, assessment.doubts);
  const size_t left_out = frames.count() - frames_of_component(poses, 0).size();
  if (left_out > kNotableShare * frames.count()) {
    doubt_frames([&](size_t frame) { return poses[frame].component != 0; }, poses,
                 fmt::format("{} of {} frames are not in the model, as no pose ties them to it", left_out,
                             frames.count()),
                 "record that part again, more slowly, and return to a place that was seen before",
                 assessment.doubts);
  }
  if (unconstrained.size() > kNotableShare * frames.count()) {
    doubt_frames(
        [&](size_t frame) { return std::ranges::binary_search(unconstrained, static_cast<int>(frame)); },
        poses,
        fmt::format("in {} of {} frames nothing holds the camera in some direction", unconstrained.size(),
                    frames.count()),
        "keep a corner, an edge or a pattern in view when recording", assessment.doubts);
  }
  if (!assessment.doubts.empty()) assessment.verdict = Verdict::kDoubtful;
  if (std::max(doubted, share(left_out, frames.count())) > kPoorShare) assessment.verdict = Verdict::kPoor;
  return assessment;
}

}  // namespace reconstruct
