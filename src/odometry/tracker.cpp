#include "odometry/tracker.h"

#include <utility>

#include "features/ransac.h"
#include "features/sift.h"

namespace reconstruct {
namespace {

double correlation_or_one(const Fit& fit) { return fit.has_texture() ? fit.correlation : 1; }

/// Ranks rival solutions for one pair.
double quality(const Alignment& found) {
  return found.fit.agreement * std::max(correlation_or_one(found.fit), 0.1) *
         std::min(found.fit.overlap / 0.2, 1.0);
}

/// Where colour lags behind depth, fast motion lowers the agreement of a correct pose; a near-perfect
/// correlation vouches for it.
bool is_beyond_doubt(const Alignment& found) {
  const Fit& fit = found.fit;
  const bool vouched = fit.has_texture() && fit.correlation > 0.97;
  return found.converged && fit.overlap > 0.25 && fit.agreement > (vouched ? 0.7 : 0.9) &&
         correlation_or_one(fit) > 0.85;
}

bool is_credible(const Alignment& found) { return found.fit.agreement > 0.5 && quality(found) > 0.45; }

}  // namespace

class Tracker::Held {
 public:
  Held(int position, Pyramid pyramid) : index(position), pyramid_(std::move(pyramid)) {}

  const Pyramid& pyramid() const { return view_ ? view_->pyramid : pyramid_; }

  const View& view(int samples) {
    if (!view_) view_.emplace(std::move(pyramid_), samples);
    return *view_;
  }

  const Features& features() {
    if (!features_) features_ = sift_features(pyramid().front().on(cpu_backend()));
    return *features_;
  }

  const int index;

 private:
  Pyramid pyramid_;
  std::optional<View> view_;
  std::optional<Features> features_;
};

Tracker::Tracker(const Sensor& sensor, const OdometryOptions& options, const AlignmentOptions& alignment)
    : sensor_(sensor), options_(options), alignment_(alignment) {}

void Tracker::add(Pyramid frame) {
  const auto current = std::make_shared<Held>(frames_.size(), std::move(frame));
  frames_.emplace_back();
  const std::shared_ptr<Held> stray = std::exchange(stray_, nullptr);
  if (keyframe_ && track_against(keyframe_, current)) return;
  if (previous_ != keyframe_ && track_against(previous_, current)) return;
  if (stray && track_against(stray, current)) {
    frames_[stray->index].status = TrackingStatus::kStart;
    return;
  }
  stray_ = current;
}

/// Tries constant velocity, then standing still, then sparse matches, and stops at a result beyond doubt.
std::optional<Alignment> Tracker::locate(Held& reference, Held& current,
                                         const Pose& reference_from_previous) const {
  const View& source = reference.view(alignment_.samples());
  Alignment best = align(source, current.pyramid(), reference_from_previous * velocity_, alignment_);
  const auto try_from = [&](const Pose& guess) {
    const Alignment rival = align(source, current.pyramid(), guess, alignment_);
    if (quality(rival) > quality(best)) best = rival;
  };
  if (!is_beyond_doubt(best)) try_from(reference_from_previous);
  if (!is_beyond_doubt(best) && options_.sparse_start()) {
    const auto matched =
        align_by_ransac(match_mutually(current.features(), reference.features()), 0.03 * sensor_.scene_depth);
    if (matched) try_from(*matched);
  }
  return is_credible(best) ? std::optional(best) : std::nullopt;
}

bool Tracker::track_against(const std::shared_ptr<Held>& reference, const std::shared_ptr<Held>& current) {
  const Pose reference_from_previous = reference == keyframe_ ? keyframe_from_previous_ : Pose::Identity();
  const std::optional<Alignment> found = locate(*reference, *current, reference_from_previous);
  if (!found) return false;

  const Pose& reference_from_current = found->world_from_target;
  frames_.back() = {found->constrained() ? TrackingStatus::kTracked : TrackingStatus::kUnconstrained,
                    reference->index,
                    reference_from_current,
                    found->information,
                    found->fit.overlap,
                    found->fit.agreement};
  velocity_ = reference_from_previous.inverse() * reference_from_current;

  const bool moved_on = options_.reference() == "previous" ||
                        found->fit.in_view < options_.keyframe_overlap() ||
                        displacement(reference_from_current, sensor_.scene_depth) >
                            options_.keyframe_motion() * sensor_.scene_depth;
  keyframe_ = moved_on ? current : reference;
  keyframe_from_previous_ = moved_on ? Pose::Identity() : reference_from_current;
  previous_ = current;
  return true;
}

}  // namespace reconstruct
