#pragma once

#include "kernels/optics.h"

namespace reconstruct::kernels {

/// Some consecutive vertices of a mesh.
struct VertexGroup {
  static constexpr int kSize = 128;
  using Column = std::array<float, kSize>;

  Triple<Column> position{};
  Triple<Column> normal{};
  Column voxel{};
};

/// Four sums for each of them; see vertex_maths.inc.
using VertexSums = std::array<VertexGroup::Column, 4>;

/// A frame as a source of colour.
struct ColourView {
  DepthView depth;
  Triple<PlaneIn> colour;
  Rigid camera_from_world{};
  float weight = 1;
};

/// The hot loops, each on one thread. Callers run them in parallel over frames, pairs or blocks.
struct CpuKernels {
  void (*halve_intensity)(PlaneIn, PlaneOut);
  void (*halve_depth)(DepthView, PlaneOut);
  void (*filter_depth)(DepthView, PlaneOut);
  void (*compute_normals)(DepthView, Triple<PlaneOut>);
  AlignmentSums (*reduce_alignment)(const AlignmentProblem&);
  CalibrationSums (*reduce_calibration)(const CalibrationProblem&);
  void (*warp_frame)(const FrameWarp&);
  void (*integrate_block)(const BlockIntegration&, VoxelBlock&);
  void (*vote_on_vertices)(const WitnessView&, const VertexGroup&, VertexSums&);
  void (*colour_vertices)(const ColourView&, const VertexGroup&, VertexSums&);
  /// strongest_in_column() for each column of a row of cells. The arrays need a vector's length to spare.
  void (*find_strongest_rows)(const SampleGrid&, int row, float* strengths, float* rows);
};

/// For the widest instruction set that this processor has.
const CpuKernels& vector_kernels();
const char* vector_instruction_set();

/// One pixel at a time: the reference for tests and benchmarks.
const CpuKernels& scalar_kernels();

}  // namespace reconstruct::kernels
