// The lane types of scalar.h as Highway vectors. Included once per instruction set, so it has no guard.

#include <hwy/highway.h>

#include "kernels/cpu.h"

HWY_BEFORE_NAMESPACE();
namespace reconstruct::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, Plane::kMaxLanes / 2>;
using Ints = hn::RebindToSigned<Floats>;
inline constexpr int kWidth = hn::MaxLanes(Floats());

/// The arithmetic of one pixel is a dependency chain longer than a processor's reorder window. So each value
/// is two vectors, whose independent chains overlap.
inline constexpr int kLanes = 2 * kWidth;

struct Real {
  Real() = default;
  HWY_INLINE Real(float value) : low(hn::Set(Floats(), value)), high(low) {}
  HWY_INLINE Real(hn::Vec<Floats> first, hn::Vec<Floats> second) : low(first), high(second) {}

  hn::Vec<Floats> low;
  hn::Vec<Floats> high;
};

struct Mask {
  hn::Mask<Floats> low;
  hn::Mask<Floats> high;
};

using Offset = std::array<int32_t, kLanes>;

HWY_INLINE Real operator+(const Real& a, const Real& b) {
  return {hn::Add(a.low, b.low), hn::Add(a.high, b.high)};
}
HWY_INLINE Real operator-(const Real& a, const Real& b) {
  return {hn::Sub(a.low, b.low), hn::Sub(a.high, b.high)};
}
HWY_INLINE Real operator*(const Real& a, const Real& b) {
  return {hn::Mul(a.low, b.low), hn::Mul(a.high, b.high)};
}
HWY_INLINE Real operator/(const Real& a, const Real& b) {
  return {hn::Div(a.low, b.low), hn::Div(a.high, b.high)};
}
HWY_INLINE Mask operator<(const Real& a, const Real& b) {
  return {hn::Lt(a.low, b.low), hn::Lt(a.high, b.high)};
}
HWY_INLINE Mask operator>(const Real& a, const Real& b) {
  return {hn::Gt(a.low, b.low), hn::Gt(a.high, b.high)};
}
HWY_INLINE Mask operator&&(const Mask& a, const Mask& b) {
  return {hn::And(a.low, b.low), hn::And(a.high, b.high)};
}
HWY_INLINE Mask operator||(const Mask& a, const Mask& b) {
  return {hn::Or(a.low, b.low), hn::Or(a.high, b.high)};
}
HWY_INLINE Real min(const Real& a, const Real& b) { return {hn::Min(a.low, b.low), hn::Min(a.high, b.high)}; }
HWY_INLINE Real max(const Real& a, const Real& b) { return {hn::Max(a.low, b.low), hn::Max(a.high, b.high)}; }
HWY_INLINE Real operator-(const Real& a) { return {hn::Neg(a.low), hn::Neg(a.high)}; }
HWY_INLINE Mask operator!(const Mask& a) { return {hn::Not(a.low), hn::Not(a.high)}; }
HWY_INLINE Real abs(const Real& a) { return {hn::Abs(a.low), hn::Abs(a.high)}; }
HWY_INLINE Real sqrt(const Real& a) { return {hn::Sqrt(a.low), hn::Sqrt(a.high)}; }
HWY_INLINE Real truncate(const Real& a) { return {hn::Trunc(a.low), hn::Trunc(a.high)}; }
HWY_INLINE void operator+=(Real& a, const Real& b) { a = a + b; }

HWY_INLINE Real select(const Mask& condition, const Real& yes, const Real& no) {
  return {hn::IfThenElse(condition.low, yes.low, no.low), hn::IfThenElse(condition.high, yes.high, no.high)};
}
HWY_INLINE bool any(const Mask& condition) {
  return !hn::AllFalse(Floats(), hn::Or(condition.low, condition.high));
}
HWY_INLINE Real lane_index() { return {hn::Iota(Floats(), 0), hn::Iota(Floats(), kWidth)}; }
HWY_INLINE float total(const Real& a) {
  return hn::GetLane(hn::SumOfLanes(Floats(), hn::Add(a.low, a.high)));
}
HWY_INLINE Real load(const float* from) {
  return {hn::LoadU(Floats(), from), hn::LoadU(Floats(), from + kWidth)};
}

HWY_INLINE void store(const Real& value, float* to) {
  hn::StoreU(value.low, Floats(), to);
  hn::StoreU(value.high, Floats(), to + kWidth);
}

HWY_INLINE void load_pairs(const float* from, Real& even, Real& odd) {
  hn::LoadInterleaved2(Floats(), from, even.low, odd.low);
  hn::LoadInterleaved2(Floats(), from + kLanes, even.high, odd.high);
}

/// Fills a vector with runs of `kRun` floats, one from each offset. Many processors run their gather
/// instruction from microcode, and it cannot fetch pairs.
template <size_t kRun, class Tag>
HWY_INLINE hn::Vec<Tag> load_runs(Tag tag, const float* base, const int32_t* offsets) {
  if constexpr (hn::MaxLanes(Tag()) <= kRun) {
    return hn::LoadU(tag, base + *offsets);
  } else {
#if HWY_TARGET != HWY_SCALAR
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_runs<kRun>(half, base, offsets + hn::MaxLanes(half) / kRun),
                       load_runs<kRun>(half, base, offsets));
#endif
  }
}

HWY_INLINE Real gather(const float* base, const Offset& offset) {
  return {load_runs<1>(Floats(), base, offset.data()), load_runs<1>(Floats(), base, &offset[kWidth])};
}

/// Each value, and the one after it.
HWY_INLINE void gather_pairs(const float* base, const Offset& offset, Real& first, Real& second) {
#if HWY_TARGET == HWY_SCALAR
  first = gather(base, offset);
  second = gather(base + 1, offset);
#else
  const auto a = load_runs<2>(Floats(), base, offset.data());
  const auto b = load_runs<2>(Floats(), base, &offset[kWidth / 2]);
  const auto c = load_runs<2>(Floats(), base, &offset[kWidth]);
  const auto d = load_runs<2>(Floats(), base, &offset[kWidth + kWidth / 2]);
  first = {hn::ConcatEven(Floats(), b, a), hn::ConcatEven(Floats(), d, c)};
  second = {hn::ConcatOdd(Floats(), b, a), hn::ConcatOdd(Floats(), d, c)};
#endif
}

HWY_INLINE Offset pixel_offset(const Real& x, const Real& y, int stride) {
  const auto row = hn::Set(Ints(), stride);
  Offset offset;
  hn::StoreU(hn::Add(hn::Mul(hn::ConvertTo(Ints(), y.low), row), hn::ConvertTo(Ints(), x.low)), Ints(),
             offset.data());
  hn::StoreU(hn::Add(hn::Mul(hn::ConvertTo(Ints(), y.high), row), hn::ConvertTo(Ints(), x.high)), Ints(),
             &offset[kWidth]);
  return offset;
}

#include "kernels/depth_maths.inc"
#include "kernels/optics_maths.inc"
#include "kernels/witness_maths.inc"
// The loops come last.
#include "kernels/loops.inc"

}  // namespace reconstruct::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
