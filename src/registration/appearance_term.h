#pragma once

#include <optional>

#include "registration/icp.h"

namespace reconstruct {

/// What a cloud's points look like, a row for each.
using Appearance = Eigen::Map<const Descriptors>;
Appearance colours_of(const Cloud& cloud);
Appearance descriptors_of(const Cloud& cloud);

struct AppearanceSample {
  Eigen::VectorXf value;
  Eigen::MatrixX3f gradient;  ///< A row per channel, per metre.
};

/// The field G(x) of a cloud: the mean appearance of the nearest points, with weights 1/(1 + distance/voxel).
/// The weight of the next nearest point is subtracted from each, so G stays continuous when neighbours change
/// and its gradient has the right size.
std::optional<AppearanceSample> sample_appearance(const IndexedCloud& cloud, const Appearance& appearance,
                                                  const Eigen::Vector3f& point);

/// The residuals G(T·p) − g(p) along the target's surface, less their mean, which is put down to exposure.
std::vector<Residual> appearance_residuals(const std::vector<Correspondence>& pairs,
                                           const Appearance& of_source, const IndexedCloud& target,
                                           const Appearance& of_target);

/// Those residuals as a robust cost. Both keep the references.
ExtraTerm colour_term(const IndexedCloud& source, const IndexedCloud& target);
ExtraTerm descriptor_term(const IndexedCloud& source, const IndexedCloud& target);

}  // namespace reconstruct
