#pragma once

#include <optional>
#include <span>

#include "core/setting.h"
#include "registration/pair_system.h"

namespace reconstruct {

/// Shared by everything that aligns images: tracking, loop checks and the final refinement.
struct AlignmentOptions {
  Setting<int> samples{"alignment.samples", 10000, between(1000, 1e6), "points",
                       "The most surface points per image on the finest level."};
  Setting<double> photometric_weight{
      "alignment.photometric_weight", 5, between(0, 100), "",
      "Weight of intensity against depth, after each is scaled by the spread of its residuals. It is above 1 "
      "because neighbouring depths share their errors. 0 uses depth alone."};

  /// Colour that is trusted less than depth helps to align, but does not judge the result.
  bool trusts_colour() const { return photometric_weight() >= 1; }

  SettingList all() { return {&samples, &photometric_weight}; }
};

/// Leaves colour just enough weight to hold the directions that depth leaves free.
AlignmentOptions leaning_on_geometry(AlignmentOptions options);

/// The options as given, unless the colour of either image is not registered. Every alignment applies this.
AlignmentOptions suited_to(const Pyramid& source, const Pyramid& target, const AlignmentOptions& options);

/// The information of the motion prior: 1/σ², for σ = 5 cm and 0.05 rad.
inline constexpr double kPriorInformation = 400;

struct PosedView {
  const View* view = nullptr;
  Pose world_from_camera = Pose::Identity();
};

struct Alignment {
  Pose world_from_target = Pose::Identity();
  Matrix6 information =
      Matrix6::Zero();    ///< In the target frame; next to none along unconstrained directions.
  Fit fit;                ///< Of the first source.
  double constraint = 0;  ///< See ConstraintSpectrum::weakest().
  bool converged = false;

  bool constrained() const;
  /// Good enough to give a frame a pose.
  bool credible() const;
  /// Good enough to stop looking for a better one.
  bool beyond_doubt() const;
};

/// From 0 to 1: depth, colour and overlap must all be good.
double quality(const Fit& fit);

/// Of two rival solutions for one pair; the first if they are level.
Alignment better_of(const Alignment& first, const Alignment& second);

/// Where the search starts: on the coarsest level for a rough guess, on the finest for a good one.
enum class Guess { kRough, kClose };

/// Finds the target's pose against one or more fixed views, by Gauss-Newton from coarse to fine. A weak
/// prior holds the pose at `initial` along directions that the images leave free.
Alignment align(std::span<const PosedView> sources, const Pyramid& target, const Pose& initial, Guess guess,
                const AlignmentOptions& given);

/// The same against one view, whose frame is the world.
Alignment align(const View& source, const Pyramid& target, const Pose& source_from_target,
                const AlignmentOptions& options);

/// The fit and the information of a pose that was found in some other way.
Alignment assess_alignment(const View& source, const Pyramid& target, const Pose& source_from_target,
                           const AlignmentOptions& given);

}  // namespace reconstruct
