// The CPU loops around the maths, for any number of lanes.

#include "kernels/alignment_maths.inc"
#include "kernels/calibration_maths.inc"
#include "kernels/tsdf_maths.inc"
#include "kernels/vertex_maths.inc"
#include "kernels/warp_maths.inc"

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

inline CalibrationSums reduce_calibration(const CalibrationProblem& problem) {
  LaneSums figures{};
  RowProducts products{};
  CalibrationSums sums;
  constexpr int kRun = SampleShare::kRun;
  constexpr int kRunsPerHessian = 3;
  const int count = problem.images.source.count;
  for (int first = kRun * problem.share.phase; first < count; first += kRun * problem.share.stride) {
    const int end = std::min(first + kRun, count);
    const float repeats = sums.samples / kRun % kRunsPerHessian == 0 ? kRunsPerHessian : 0;
    for (int i = first; i < end; i += kLanes) add_calibration_sample(problem, i, repeats, figures, products);
    sums.samples += end - first;
  }
  for (size_t i = kInView; i < figures.size(); ++i) sums.figures[i] = total(figures[i]);
  for (size_t i = 0; i < products.size(); ++i) sums.products[i] = total(products[i]);
  return sums;
}

/// The fields are bilinear between the nodes.
inline void warp_frame(const FrameWarp& warp) {
  constexpr int kSpacing = FrameWarp::kSpacing;
  std::vector<WarpNode> row(warp.columns);
  for (int y = 0; y < warp.inverse_depth.height; ++y) {
    const WarpNode* above = warp.nodes + static_cast<ptrdiff_t>(y / kSpacing) * warp.columns;
    const float down = static_cast<float>(y % kSpacing) / kSpacing;
    for (int i = 0; i < warp.columns; ++i) {
      for (int k = 0; k < kWarpFields; ++k)
        row[i][k] = above[i][k] + down * (above[i + warp.columns][k] - above[i][k]);
    }
    for (int x = 0; x < warp.inverse_depth.width; x += kLanes) {
      const WarpNode* left = &row[x / kSpacing];
      const Real across = (lane_index() + static_cast<float>(x % kSpacing)) * (1.0F / kSpacing);
      WarpLanes fields;
#pragma GCC unroll 16
      for (int k = 0; k < kWarpFields; ++k) fields[k] = left[0][k] + across * (left[1][k] - left[0][k]);
      warp_pixel(warp, fields, x, y);
    }
    clear_margin(warp.inverse_depth, y);
  }
}

inline void integrate_block(const BlockIntegration& frame, VoxelBlock& block) {
  for (int i = 0; i < VoxelBlock::kVoxels; i += kLanes) integrate_voxel(frame, i, block);
}

inline void vote_on_vertices(const WitnessView& view, const VertexGroup& group, VertexSums& votes) {
  for (int i = 0; i < VertexGroup::kSize; i += kLanes) vote_on_vertex(view, group, i, votes);
}

inline void colour_vertices(const ColourView& view, const VertexGroup& group, VertexSums& sums) {
  for (int i = 0; i < VertexGroup::kSize; i += kLanes) colour_vertex(view, group, i, sums);
}

inline void find_strongest_rows(const SampleGrid& grid, int row, float* strengths, float* rows) {
  for (int x = 1; x + 1 < grid.intensity.width; x += kLanes) {
    const StrongestPixel found = strongest_in_column(grid, x, row);
    store(found.strength, strengths + x);
    store(found.y, rows + x);
  }
}

inline const CpuKernels* kernel_table() {
  static constexpr CpuKernels kTable{halve_intensity, halve_depth,        filter_depth,
                                     compute_normals, reduce_alignment,   reduce_calibration,
                                     warp_frame,      integrate_block,    vote_on_vertices,
                                     colour_vertices, find_strongest_rows};
  return &kTable;
}
