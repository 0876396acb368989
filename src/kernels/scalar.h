#pragma once

#include <cmath>

#include "kernels/arguments.h"

#ifdef __CUDACC__
#define RECONSTRUCT_KERNEL __host__ __device__ inline
#else
#define RECONSTRUCT_KERNEL inline __attribute__((always_inline))
#endif

// The *_maths.inc files are written once, against the few types and functions below. Here they are compiled
// for one pixel at a time; vector-inl.h compiles the same text for each SIMD instruction set.
namespace reconstruct::kernels::scalar {

using Real = float;
using Mask = bool;
using Offset = int;
inline constexpr int kLanes = 1;

RECONSTRUCT_KERNEL Real select(Mask condition, Real yes, Real no) { return condition ? yes : no; }
RECONSTRUCT_KERNEL bool any(Mask condition) { return condition; }
RECONSTRUCT_KERNEL Real min(Real a, Real b) { return a < b ? a : b; }
RECONSTRUCT_KERNEL Real max(Real a, Real b) { return a > b ? a : b; }
RECONSTRUCT_KERNEL Real abs(Real a) { return fabsf(a); }
RECONSTRUCT_KERNEL Real sqrt(Real a) { return sqrtf(a); }
RECONSTRUCT_KERNEL Real truncate(Real a) { return static_cast<Real>(static_cast<int>(a)); }
RECONSTRUCT_KERNEL Real lane_index() { return 0; }
RECONSTRUCT_KERNEL float total(Real a) { return a; }
RECONSTRUCT_KERNEL Real load(const float* from) { return *from; }
RECONSTRUCT_KERNEL void store(Real value, float* to) { *to = value; }
RECONSTRUCT_KERNEL Real gather(const float* base, Offset offset) { return base[offset]; }

RECONSTRUCT_KERNEL void load_pairs(const float* from, Real& even, Real& odd) {
  even = from[0];
  odd = from[1];
}

RECONSTRUCT_KERNEL void gather_pairs(const float* base, Offset offset, Real& first, Real& second) {
  load_pairs(base + offset, first, second);
}

RECONSTRUCT_KERNEL Offset pixel_offset(Real x, Real y, int stride) {
  return static_cast<int>(y) * stride + static_cast<int>(x);
}

#include "kernels/depth_maths.inc"
#include "kernels/witness_maths.inc"

}  // namespace reconstruct::kernels::scalar
