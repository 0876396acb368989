#pragma once

#include <optional>

#include "core/cloud.h"
#include "core/setting.h"
#include "registration/align.h"
#include "registration/view.h"

namespace reconstruct {

/// The values of `odometry.method`; see methods.h.
Words odometry_method_names();

struct OdometryOptions {
  Setting<std::string> method{
      "odometry.method", "dense", one_of(odometry_method_names()), "",
      "How a frame is aligned: by ICP on depth and intensity, by kernel correlation of "
      "coloured corners, or by SIFT matches and RANSAC."};
  Setting<std::string> reference{
      "odometry.reference", "keyframe", one_of({"keyframe", "previous"}), "",
      "What a frame is aligned with: the latest keyframe, or the frame before it."};
  Setting<double> keyframe_overlap{"odometry.keyframe_overlap", 0.75, between(0.1, 1), "share",
                                   "A frame that sees less of the keyframe becomes the next one."};
  Setting<double> keyframe_motion{
      "odometry.keyframe_motion", 0.15, between(0.001, 2), "scene depths",
      "So does a frame whose motion from the keyframe shifts the scene further than this."};
  Setting<bool> sparse_start{"odometry.sparse_start",
                             true,
                             {},
                             "",
                             "When the dense method is in doubt, try again from SIFT matches."};
  Setting<std::string> colour{
      "odometry.colour", "auto", one_of({"auto", "registered", "unregistered"}), "",
      "Whether colour is registered to depth; auto finds out. If it is not, every stage leans on geometry."};
  Setting<std::string> sparse_solver{
      "odometry.sparse.solver", "umeyama", one_of({"umeyama", "rotation_first"}), "",
      "For the sparse method: three matches at a time, or rotation from the essential matrix and then "
      "translation from one match at a time."};

  SettingList all() {
    return {&method, &colour, &reference, &keyframe_overlap, &keyframe_motion, &sparse_start, &sparse_solver};
  }
};

/// A frame that the tracker holds, and what its methods have derived from it so far.
class HeldFrame {
 public:
  HeldFrame(int position, Pyramid pyramid, Image<Rgb> colour)
      : index(position), pyramid_(std::move(pyramid)), colour_(std::move(colour)) {}

  const Pyramid& pyramid() const { return view_ ? view_->pyramid : pyramid_; }
  const View& view(int samples);
  const Features& features();
  /// Needs the colour image.
  const Cloud& corners();

  const int index;

 private:
  Pyramid pyramid_;
  Image<Rgb> colour_;
  std::optional<View> view_;
  std::optional<Features> features_;
  std::optional<Cloud> corners_;
};

/// What the tracker asks of a method: reference_from_current.
struct TrackingProblem {
  HeldFrame& reference;
  HeldFrame& current;
  Pose if_moving;   ///< The answer at constant velocity.
  Pose if_resting;  ///< The answer if the camera has not moved since the frame before.
  const Sensor& sensor;
  const OdometryOptions& options;
  const AlignmentOptions& alignment;

  /// The fit and the information at a pose. Every method is judged by these, so that the later stages need
  /// not know which one ran.
  Alignment assess(const Pose& reference_from_current) const;
};

/// One value of `odometry.method`.
struct OdometryMethod {
  std::string_view name;
  WithColour colour;
  std::optional<Alignment> (*locate)(const TrackingProblem& problem);
};

const OdometryMethod& odometry_method(std::string_view name);

/// Dense alignment from constant velocity, then from rest, then from sparse matches, until one is beyond
/// doubt.
std::optional<Alignment> locate_densely(const TrackingProblem& problem);
/// Continuous visual odometry (Ghaffari et al. 2019): kernel correlation of coloured corners.
std::optional<Alignment> locate_by_correlation(const TrackingProblem& problem);
/// SIFT matches that pass the ratio test, and RANSAC.
std::optional<Alignment> locate_by_matches(const TrackingProblem& problem);

}  // namespace reconstruct
