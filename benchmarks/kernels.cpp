// The hot kernels on one thread: one pixel at a time beside the vector code.

#include <benchmark/benchmark.h>

#include "core/parallel.h"
#include "inputs.h"
#include "kernels/cpu.h"
#include "registration/view.h"

namespace reconstruct::benchmarks {
namespace {

using kernels::CpuKernels;

PyramidLevel image() { return build_pyramid(room_frame(2), room_sensor()).front(); }

void filter(benchmark::State& state, const CpuKernels& cpu) {
  const DepthImage depth = image().depth;
  Plane out(depth.camera.width, depth.camera.height);
  for ([[maybe_unused]] auto iteration : state) cpu.filter_depth(depth.view(), out.out());
}

void halve(benchmark::State& state, const CpuKernels& cpu) {
  const PyramidLevel level = image();
  Plane out(level.intensity.width() / 2, level.intensity.height() / 2);
  for ([[maybe_unused]] auto iteration : state) {
    cpu.halve_depth(level.depth.view(), out.out());
    cpu.halve_intensity(level.intensity.in(), out.out());
  }
}

void normals(benchmark::State& state, const CpuKernels& cpu) {
  const DepthImage depth = image().depth;
  NormalMap out = depth.normals();
  for ([[maybe_unused]] auto iteration : state)
    cpu.compute_normals(depth.view(), {out.planes[0].out(), out.planes[1].out(), out.planes[2].out()});
}

void reduction(benchmark::State& state, const CpuKernels& cpu) {
  const View source(build_pyramid(room_frame(0), room_sensor()), 10000);
  const PyramidLevel target = image();
  const kernels::AlignmentProblem problem{source.samples[0].arrays(),
                                          target.depth.view(),
                                          target.intensity.in(),
                                          kernels::to_rigid(room().world_from_camera(2).inverse()),
                                          {}};
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(cpu.reduce_alignment(problem));
}

void tsdf_block(benchmark::State& state, const CpuKernels& cpu) {
  const DepthImage depth = image().depth;
  const Eigen::Affine3d camera_from_voxel = Eigen::Translation3d(0, 0, 1) * Eigen::Scaling(0.014);
  const kernels::BlockIntegration frame{depth.view(), kernels::to_rigid(camera_from_voxel), 0.04F};
  kernels::VoxelBlock block;
  for ([[maybe_unused]] auto iteration : state) cpu.integrate_block(frame, block);
}

/// Twelve frames. Fusion is bound by scattered memory access, and has no vector form.
void surfel_fusion(benchmark::State& state) {
  const std::vector<PosedFrame> batch = room_batch();
  with_threads(1, [&] {
    for ([[maybe_unused]] auto iteration : state) {
      SurfelMap map;
      for (const PosedFrame& frame : batch) map.fuse(frame);
    }
  });
}

#define SCALAR_AND_VECTOR(function)                               \
  BENCHMARK_CAPTURE(function, scalar, kernels::scalar_kernels()); \
  BENCHMARK_CAPTURE(function, vector, kernels::vector_kernels())

SCALAR_AND_VECTOR(filter);
SCALAR_AND_VECTOR(halve);
SCALAR_AND_VECTOR(normals);
SCALAR_AND_VECTOR(reduction);
SCALAR_AND_VECTOR(tsdf_block);
BENCHMARK(surfel_fusion);

}  // namespace
}  // namespace reconstruct::benchmarks
