#include <thrust/copy.h>

#include "kernels/sample_maths.h"
#include "launch.h"
#include "operations.h"
#include "runtime.h"

#ifdef __CUDACC__
#pragma nv_diag_suppress 1675  // The maths holds unroll pragmas for GCC.
#endif

namespace reconstruct::kernels {
namespace scalar {
#include "kernels/alignment_maths.inc"
}  // namespace scalar

namespace device {

template <class Function>
void for_each_pixel(PlaneOut plane, Function function) {
  for_each_index(plane.width * plane.height,
                 [=] RECONSTRUCT_LAMBDA(int i) { function(i % plane.width, i / plane.width); });
}

void halve_intensity(PlaneIn in, PlaneOut out) {
  for_each_pixel(
      out, [=] RECONSTRUCT_LAMBDA(int x, int y) { *out.at(x, y) = scalar::halved_intensity_at(in, x, y); });
}

void halve_depth(DepthView in, PlaneOut out) {
  for_each_pixel(out,
                 [=] RECONSTRUCT_LAMBDA(int x, int y) { *out.at(x, y) = scalar::halved_depth_at(in, x, y); });
}

void filter_depth(DepthView in, PlaneOut out) {
  for_each_pixel(
      out, [=] RECONSTRUCT_LAMBDA(int x, int y) { *out.at(x, y) = scalar::filtered_depth_at(in, x, y); });
}

void compute_normals(DepthView in, Triple<PlaneOut> out) {
  for_each_pixel(out[0], [=] RECONSTRUCT_LAMBDA(int x, int y) {
    scalar::store(scalar::normal_at(in, x, y), out, x, y);
  });
}

struct IsSample {
  RECONSTRUCT_KERNEL bool operator()(const Sample& sample) const { return sample.position.z > 0; }
};

int select_samples(SampleGrid grid, SampleColumns out) {
  const int columns = grid.columns();
  const Scratch<Sample> cells(columns * grid.rows());
  const Scratch<Sample> chosen(cells.size());
  Sample* const of_cell = cells.begin();
  Sample* const packed = chosen.begin();
  for_each_index(cells.size(), [=] RECONSTRUCT_LAMBDA(int i) {
    of_cell[i] = sample_of_cell(grid, i % columns, i / columns);
  });
  const int count = thrust::copy_if(policy(), cells.begin(), cells.end(), packed, IsSample()) - packed;
  for_each_index(count, [=] RECONSTRUCT_LAMBDA(int i) { store_sample(packed[i], out, i); });
  return count;
}

/// Sums each run of `length` values.
void sum_runs(const float* in, int length, const Scratch<float>& sums) {
  float* const out = sums.begin();
  for_each_index(sums.size(), [=] RECONSTRUCT_LAMBDA(int run) {
    float sum = 0;
    for (int i = 0; i < length; ++i) sum += in[run * length + i];
    out[run] = sum;
  });
}

/// A tree of fixed shape, with no atomics, so the rounding is the same in every run.
AlignmentSums reduce_alignment(AlignmentProblem problem) {
  constexpr int kFanIn = 32;
  constexpr int kSamplesPerWorker = 4;
  const int groups = problem.source.count / (kFanIn * kSamplesPerWorker) + 1;
  const int workers = groups * kFanIn;
  const Scratch<float> of_workers(kSumCount * workers);
  const Scratch<float> of_groups(kSumCount * groups);
  const Scratch<float> totals(kSumCount);
  float* const partial = of_workers.begin();
  for_each_index(workers, [=] RECONSTRUCT_LAMBDA(int worker) {
    scalar::LaneSums sums{};
    for (int i = worker; i < problem.source.count; i += workers) scalar::add_sample(problem, i, sums);
    for (int sum = 0; sum < kSumCount; ++sum) partial[sum * workers + worker] = sums[sum];
  });
  sum_runs(of_workers.begin(), kFanIn, of_groups);
  sum_runs(of_groups.begin(), groups, totals);
  AlignmentSums sums{};
  download(totals.begin(), sums.data(), sizeof sums);
  return sums;
}

}  // namespace device
}  // namespace reconstruct::kernels
