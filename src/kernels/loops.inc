// The CPU loops around the maths, for any number of lanes.

#include "kernels/alignment_maths.inc"
#include "kernels/tsdf_maths.inc"

/// The last vector of a row may reach into the margin, which must stay zero.
inline void clear_margin(const PlaneOut& out, int y) {
  for (int lane = 0; lane < kLanes; ++lane) *out.at(out.width + lane, y) = 0;
}

inline void halve_intensity(PlaneIn in, PlaneOut out) {
  for (int y = 0; y < out.height; ++y) {
    for (int x = 0; x < out.width; x += kLanes) store(halved_intensity_at(in, x, y), out.at(x, y));
    clear_margin(out, y);
  }
}

inline void halve_depth(DepthView in, PlaneOut out) {
  for (int y = 0; y < out.height; ++y) {
    for (int x = 0; x < out.width; x += kLanes) store(halved_depth_at(in, x, y), out.at(x, y));
    clear_margin(out, y);
  }
}

inline void filter_depth(DepthView in, PlaneOut out) {
  for (int y = 0; y < out.height; ++y) {
    for (int x = 0; x < out.width; x += kLanes) store(filtered_depth_at(in, x, y), out.at(x, y));
  }
}

inline void compute_normals(DepthView in, Triple<PlaneOut> out) {
  for (int y = 0; y < in.camera.height; ++y) {
    for (int x = 0; x < in.camera.width; x += kLanes) store(normal_at(in, x, y), out, x, y);
  }
}

inline AlignmentSums reduce_alignment(const AlignmentProblem& problem) {
  LaneSums lanes{};
  for (int i = 0; i < problem.source.count; i += kLanes) add_sample(problem, i, lanes);
  AlignmentSums sums{};
  for (size_t i = 0; i < sums.size(); ++i) sums[i] = total(lanes[i]);
  return sums;
}

inline void integrate_block(const BlockIntegration& frame, VoxelBlock& block) {
  for (int i = 0; i < VoxelBlock::kVoxels; i += kLanes) integrate_voxel(frame, i, block);
}

inline const CpuKernels* kernel_table() {
  static constexpr CpuKernels kTable{halve_intensity, halve_depth,      filter_depth,
                                     compute_normals, reduce_alignment, integrate_block};
  return &kTable;
}
