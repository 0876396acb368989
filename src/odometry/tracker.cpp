#include "odometry/tracker.h"

#include <utility>

namespace reconstruct {

Tracker::Tracker(const Sensor& sensor, const OdometryOptions& options, const AlignmentOptions& alignment)
    : sensor_(sensor), options_(options), alignment_(alignment) {}

void Tracker::add(Pyramid frame, Image<Rgb> colour) {
  const auto current = std::make_shared<HeldFrame>(frames_.size(), std::move(frame), std::move(colour));
  frames_.emplace_back();
  const std::shared_ptr<HeldFrame> stray = std::exchange(stray_, nullptr);
  if (keyframe_ && track_against(keyframe_, current)) return;
  if (previous_ != keyframe_ && track_against(previous_, current)) return;
  if (stray && track_against(stray, current)) {
    frames_[stray->index].status = TrackingStatus::kStart;
    return;
  }
  stray_ = current;
}

bool Tracker::track_against(const std::shared_ptr<HeldFrame>& reference,
                            const std::shared_ptr<HeldFrame>& current) {
  const Pose reference_from_previous = reference == keyframe_ ? keyframe_from_previous_ : Pose::Identity();
  const std::optional<Alignment> found =
      odometry_method(options_.method())
          .locate({*reference, *current, reference_from_previous * velocity_, reference_from_previous,
                   sensor_, options_, alignment_});
  if (!found || !found->credible()) return false;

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
