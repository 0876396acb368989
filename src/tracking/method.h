#pragma once

#include <any>
#include <functional>
#include <map>
#include <optional>
#include <typeindex>

#include "core/cloud.h"
#include "registration/align.h"

namespace reconstruct {

/// A frame that the tracker holds, and what its method has derived from it so far.
class HeldFrame {
 public:
  HeldFrame(int position, Pyramid pyramid, Image<Rgb> colour)
      : index(position), pyramid_(std::move(pyramid)), colour_(std::move(colour)) {}

  const Pyramid& pyramid() const { return view_ ? view_->pyramid : pyramid_; }
  /// Empty unless the method asks for it and the frame has it.
  const Image<Rgb>& colour() const { return colour_; }
  const View& view(int samples);
  const Features& features();

  /// Whatever else a method makes of the frame, one value of each type; `make` runs once.
  template <class Make>
  auto& derived(const Make& make) {
    using Value = decltype(make(*this));
    std::any& slot = derived_[typeid(Value)];
    if (!slot.has_value()) slot = make(*this);
    return std::any_cast<Value&>(slot);
  }

  const int index;
  double time = 0;

 private:
  Pyramid pyramid_;
  Image<Rgb> colour_;
  std::optional<View> view_;
  std::optional<Features> features_;
  std::map<std::type_index, std::any> derived_;
};

/// What an odometry method is given to find reference_from_current.
struct TrackingProblem {
  HeldFrame& reference;
  HeldFrame& current;
  /// The prediction of the recorder's own tracker, or else of constant velocity.
  Pose if_moving;
  /// The prediction if the camera has not moved since the frame before.
  Pose if_resting;
  const Sensor& sensor;
  const AlignmentOptions& alignment;
  /// Lets a method correct an earlier frame: its reference_from_frame is multiplied from the right.
  std::function<void(int frame, const Pose& correction)> amend;

  /// What an earlier pass over the frames found.
  std::optional<Pose> as_before = {};

  /// The fit and the information at a pose. Every method is judged by these, so that the later stages need
  /// not know which one ran.
  Alignment assess(const Pose& reference_from_current) const;
};

/// The seam for odometry methods.
struct OdometryMethod {
  std::function<std::optional<Alignment>(const TrackingProblem&)> locate;
  WithColour colour = WithColour::kNo;
};

/// In scene depths. A start from matches need only lie in the basin of dense alignment.
inline constexpr double kSparseInlierDistance = 0.03;

/// reference_from_current from SIFT matches and RANSAC, near enough to start from.
std::optional<Pose> start_from_matches(const TrackingProblem& problem);

/// Dense alignment from constant velocity, then from rest, then from an earlier pass's result or with
/// `sparse_start` from sparse matches, until one is beyond doubt.
OdometryMethod dense_odometry(bool sparse_start = true);

}  // namespace reconstruct
