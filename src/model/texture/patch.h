#pragma once

#include <Eigen/Core>
#include <optional>

namespace reconstruct {

/// A square of surface in grey, as one photograph shows it. Its first index is x.
inline constexpr int kPatchSide = 32;
using Patch = Eigen::Array<uint8_t, kPatchSide, kPatchSide>;

struct PatchShift {
  Eigen::Vector2f shift;        ///< texels: other(x + shift) ≈ reference(x)
  Eigen::Matrix2f information;  ///< Next to none along an edge.
};

/// Finds the shift between two patches, of up to 6 texels, regardless of gain and bias. Returns nothing if
/// they are blank, or do not look alike.
std::optional<PatchShift> find_shift(const Patch& reference, const Patch& other);

/// The mean squared difference between neighbouring texels.
float gradient_energy(const Patch& patch);

}  // namespace reconstruct
