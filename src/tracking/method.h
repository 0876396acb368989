#pragma once

#include <any>
#include <functional>
#include <optional>

#include "core/cloud.h"
#include "registration/align.h"

namespace reconstruct {

/// A frame that the tracker holds, and what its method has derived from it so far.
class HeldFrame {
 public:
  HeldFrame(int position, Pyramid pyramid, Image<Rgb> colour)
      : index(position), pyramid_(std::move(pyramid)), colour_(std::move(colour)) {}

  const Pyramid& pyramid() const { return view_ ? view_->pyramid : pyramid_; }
  /// Empty unless the method asks for it.
  const Image<Rgb>& colour() const { return colour_; }
  const View& view(int samples);
  const Features& features();

  /// Whatever else a method makes of the frame; `make` runs once.
  template <class Value>
  const Value& derived(Value (*make)(const HeldFrame&)) {
    if (!derived_.has_value()) derived_ = make(*this);
    return std::any_cast<const Value&>(derived_);
  }

  const int index;

 private:
  Pyramid pyramid_;
  Image<Rgb> colour_;
  std::optional<View> view_;
  std::optional<Features> features_;
  std::any derived_;
};

/// What the tracker asks of a method: reference_from_current.
struct TrackingProblem {
  HeldFrame& reference;
  HeldFrame& current;
  Pose if_moving;   ///< The answer by the recorder's own tracker, or else at constant velocity.
  Pose if_resting;  ///< The answer if the camera has not moved since the frame before.
  const Sensor& sensor;
  const AlignmentOptions& alignment;

  /// The fit and the information at a pose. Every method is judged by these, so that the later stages need
  /// not know which one ran.
  Alignment assess(const Pose& reference_from_current) const;
};

/// The seam for odometry methods.
struct OdometryMethod {
  std::function<std::optional<Alignment>(const TrackingProblem&)> locate;
  WithColour colour = WithColour::kNo;
};

/// Dense alignment from constant velocity, then from rest, then with `sparse_start` from sparse matches,
/// until one is beyond doubt.
OdometryMethod dense_odometry(bool sparse_start = true);

}  // namespace reconstruct
