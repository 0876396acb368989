#pragma once

#include <array>

#include "core/image.h"
#include "reconstruct/rig.h"
#include "sensor/depth_noise.h"

// Plain data that crosses into kernels, on the host or on a device.
namespace reconstruct::kernels {

/// The intensity of a pixel that does not show the scene. It stays negative in every mean that a pyramid
/// takes.
inline constexpr float kUnseen = -1e9F;

/// A pose as the rows of [R | t].
using Rigid = std::array<float, 12>;

template <class Isometry>
Rigid to_rigid(const Isometry& pose) {
  Rigid rigid{};
  for (int i = 0; i < 12; ++i) rigid[i] = static_cast<float>(pose(i / 4, i % 4));
  return rigid;
}

/// An inverse-depth image with what is needed to interpret it.
struct DepthView {
  PlaneIn inverse_depth;
  Camera camera;
  DepthNoise noise;
};

template <class Span>
using Triple = std::array<Span, 3>;

/// Where samples are chosen: one in each cell.
struct SampleGrid {
  DepthView depth;
  PlaneIn intensity;
  PlaneIn smooth_depth;     ///< This level of the pyramid or the next coarser one,
  Triple<PlaneIn> normals;  ///< and its normals.
  int cell = 1;             ///< Side in pixels. The grid leaves out the image's border.

  constexpr int columns() const { return (depth.camera.width - 2) / cell; }
  constexpr int rows() const { return (depth.camera.height - 2) / cell; }
};

/// Surface points chosen for alignment, as a structure of arrays, each padded to whole vectors with zeros.
struct SampleArrays {
  Triple<const float*> position{};
  Triple<const float*> normal{};
  const float* intensity = nullptr;
  const float* shape_weight = nullptr;  ///< 1/σ of the position along the normal, up to the noise model.
  const float* texture_weight =
      nullptr;  ///< 1/σ of the intensity, up to a common scale; 0 leaves the term out.
  int count = 0;
};

/// The same arrays back to back, for writing.
struct SampleColumns {
  static constexpr size_t kCount = 9;

  float* values = nullptr;
  size_t capacity = 0;
};

inline SampleArrays sample_arrays(const float* values, size_t capacity, int count) {
  const auto column = [&](size_t field) { return values + field * capacity; };
  return {{column(0), column(1), column(2)},
          {column(3), column(4), column(5)},
          column(6),
          column(7),
          column(8),
          count};
}

/// What is estimated about a pair of images besides their pose.
struct PairModel {
  float depth_spread = 4;       ///< Spread of the geometric residuals, in units of the noise model.
  float intensity_spread = 16;  ///< Spread of the photometric residuals, grey levels.
  float gain = 1;               ///< target intensity ≈ gain · source intensity + bias.
  float bias = 0;
  float depth_floor = 2e-4F;  ///< m. No surface is flatter than this, however near and exact the sensor.
};

struct AlignmentProblem {
  SampleArrays source;
  DepthView target;
  PlaneIn target_intensity;
  Rigid target_from_source{};
  PairModel model;
};

/// Positions in the array of sums that one pass over the samples yields.
enum Sum {
  kSystemSize = 27,  ///< The upper triangle of JᵀWJ by rows, then JᵀWr.
  kGeometric = 0,
  kPhotometric = kSystemSize,
  kInView = 2 * kSystemSize,  ///< Samples that face the target camera and project into its image;
  kMeasured,                  ///< of those, the ones that land on valid depth;
  kOccluded,                  ///< of those, the ones far behind it,
  kMatched,                   ///< the ones near enough to pull,
  kAgreeing,                  ///< and the ones within the sensor's noise plus a pixel.
  kDepthError,                ///< Σ of clipped |residual| over the matched samples.
  kTextured,                  ///< Samples with a photometric residual.
  kIntensityError,            ///< Σ of their clipped |residual|.
  kSource,                    ///< Their intensities' first and second moments.
  kTarget,
  kSourceSquared,
  kTargetSquared,
  kSourceTarget,
  kGeometricCost,  ///< Σ of the robust loss of each term.
  kPhotometricCost,
  kSumCount
};
using AlignmentSums = std::array<float, kSumCount>;

/// A cube of voxels holding a truncated signed distance, with x running fastest.
struct VoxelBlock {
  static constexpr int kSide = 8;
  static constexpr int kVoxels = kSide * kSide * kSide;

  std::array<float, kVoxels> distance{};  ///< m, positive in front of the surface.
  std::array<float, kVoxels> weight{};
};

struct BlockIntegration {
  DepthView depth;
  Rigid camera_from_voxel{};  ///< Maps voxel coordinates in the block to metres; includes the voxel size.
  float min_truncation = 0;   ///< m
  PlaneIn nearest;            ///< The largest inverse depth around each pixel. Without it, nothing is carved.
};

/// A depth image at its pose, as evidence about pieces of surface.
struct WitnessView {
  DepthView depth;
  DepthView coarse;         ///< The same at half the size,
  Triple<PlaneIn> normals;  ///< and its normals.
  Rigid camera_from_world{};
};

}  // namespace reconstruct::kernels
