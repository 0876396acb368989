#pragma once

#include "registration/icp.h"

// Whether a registration of two clouds can be vouched for. The measures are those of Fit, for clouds that
// have no camera.
namespace reconstruct {

struct CloudFit {
  double overlap = 0;  ///< The share of the better covered cloud that coincides with the other.
  /// The same among the points that have the other's surface within a few voxels before or behind them. A
  /// true pose leaves few that pass near it, and a false one many.
  double agreement = 0;
  std::optional<double> correlation;  ///< Of brightness, where the clouds have any pattern.

  /// From 0 to 1.
  double quality() const { return overlap * agreement * std::max(correlation.value_or(1), 0.0); }
};

CloudFit fit_of(const IndexedCloud& source, const IndexedCloud& target, const Pose& target_from_source);

/// Why the best of some registrations cannot be trusted; empty if it can. They are sorted by quality, best
/// first.
std::string doubt_about(const std::vector<std::pair<Registration, CloudFit>>& found,
                        const IndexedCloud& source);

}  // namespace reconstruct
