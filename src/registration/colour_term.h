#pragma once

#include <optional>

#include "registration/icp.h"

namespace reconstruct {

struct ColourSample {
  Eigen::Vector3f colour;
  Eigen::Matrix3f gradient;  ///< A row per channel, per metre.
};

/// The colour field G(x) of a cloud: the mean of the nearest points' colours, with weights 1/(1 +
/// distance/voxel). The weight of the next nearest point is subtracted from each, so G stays continuous when
/// neighbours change and its gradient has the right size.
std::optional<ColourSample> sample_colour(const IndexedCloud& cloud, const Eigen::Vector3f& point);

/// The residuals G(T·p) − colour(p), less their mean, which is put down to exposure. Keeps both references.
ExtraTerm colour_term(const IndexedCloud& source, const IndexedCloud& target);

}  // namespace reconstruct
