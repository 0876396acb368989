#pragma once

#include <optional>

#include "core/cloud.h"

namespace reconstruct {

/// Points that are thought to be the same, column by column.
struct Matches {
  Eigen::Matrix3Xd source;
  Eigen::Matrix3Xd target;

  int size() const { return static_cast<int>(source.cols()); }
  Matches subset(const std::vector<int>& columns) const;

  /// The matches that a pose brings within `distance` of each other.
  std::vector<int> inliers(const Pose& target_from_source, double distance) const;
  /// Whether three matches span triangles whose sides agree to within `tolerance`, as a rigid motion demands.
  bool is_rigid(const std::array<int, 3>& triple, double tolerance) const;
};

/// The pairs that are each other's nearest descriptor.
Matches match_mutually(const Features& source, const Features& target);

/// Each source with its nearest descriptor, if the next is a third further away (Lowe's ratio of 0.75).
Matches match_by_ratio(const Features& source, const Features& target);

/// Adds `more`, moved by a pose, to `features`.
void append_features(const Features& more, const Pose& target_from_source, Features& features);

/// target_from_source by three-point RANSAC, or nothing when too few matches agree to within
/// `inlier_distance`. Seeded, so the same matches give the same answer.
std::optional<Pose> align_by_ransac(const Matches& matches, double inlier_distance);

}  // namespace reconstruct
