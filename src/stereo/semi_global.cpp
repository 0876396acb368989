// There are three paths: from the left, from the right and from above. So only one row's costs are held at a
// time. A vector holds the costs of neighbouring disparities.
#include "stereo/semi_global.h"

#include <algorithm>
#include <array>
#include <vector>

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stereo/semi_global.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace reconstruct::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Cost = int16_t;
using Costs = hn::CappedTag<Cost, 16>;
using Lanes = hn::Vec<Costs>;
constexpr int kLanes = hn::MaxLanes(Costs());
constexpr int kBlock = 5;      // The side of the blocks that are compared.
constexpr Cost kHigh = 16000;  // Above every sum of three paths, and safe to add a penalty to.

HWY_INLINE Lanes all(int value) { return hn::Set(Costs(), value); }
HWY_INLINE Lanes load(const Cost* from) { return hn::LoadU(Costs(), from); }
HWY_INLINE void store(Lanes value, Cost* to) { hn::StoreU(value, Costs(), to); }
HWY_INLINE Cost lowest(Lanes costs) { return hn::GetLane(hn::MinOfLanes(Costs(), costs)); }

/// One value for each pixel of a row and each disparity. A pixel's values have high guards on either side.
class RowCosts {
 public:
  RowCosts(int width, int range) : stride_(range + kGuard), values_(stride_ * width + kGuard, kHigh) {
    for (int x = 0; x < width; ++x) std::fill_n((*this)[x], range, 0);
  }

  Cost* operator[](int x) { return &values_[kGuard + stride_ * x]; }

 private:
  static constexpr size_t kGuard = 16;

  size_t stride_;
  std::vector<Cost> values_;
};

/// Extends a path by one pixel: L(d) = C(d) + min(L'(d), L'(d ± 1) + P₁, min L' + P₂) − min L'. Returns min
/// L.
HWY_INLINE Cost extend_path(const Cost* costs, const Cost* before, Cost least_before, int range, Cost* path) {
  // The penalties that OpenCV advises.
  constexpr int kSmallStep = 8 * kBlock * kBlock;
  constexpr int kLargeStep = 4 * kSmallStep;
  Lanes least = all(kHigh);
  for (int d = 0; d < range; d += kLanes) {
    const Lanes step = hn::Add(hn::Min(load(before + d - 1), load(before + d + 1)), all(kSmallStep));
    const Lanes best = hn::Sub(hn::Min(load(before + d), step), all(least_before));
    const Lanes sum = hn::Add(load(costs + d), hn::Min(best, all(kLargeStep)));
    store(sum, path + d);
    least = hn::Min(least, sum);
  }
  return lowest(least);
}

/// In sixteenths of a pixel, by a parabola; or negative if a disparity that is not beside it is about as
/// good.
HWY_INLINE int best_disparity(const Cost* sums, Cost least, int range) {
  constexpr int kUniqueness = 8;  // per cent
  const Lanes rivalling = all(least * 100 / (100 - kUniqueness) + 1);
  Lanes first = all(kHigh);
  Lanes negated_last = all(kHigh);
  for (int d = 0; d < range; d += kLanes) {
    const auto is_rival = hn::Lt(load(sums + d), rivalling);
    const Lanes disparities = hn::Add(hn::Iota(Costs(), 0), all(d));
    first = hn::Min(first, hn::IfThenElse(is_rival, disparities, all(kHigh)));
    negated_last = hn::Min(negated_last, hn::IfThenElse(is_rival, hn::Neg(disparities), all(kHigh)));
  }
  const int from = lowest(first);
  const int to = -lowest(negated_last);
  const int best = from + static_cast<int>(sums[from] != least);
  if (sums[best] != least || to > best + 1) return -16;
  if (best == 0 || best + 1 == range) return 16 * best;
  const int curvature = std::max(sums[best - 1] + sums[best + 1] - 2 * least, 1);
  return 16 * best + cvRound(8.0F * (sums[best - 1] - sums[best + 1]) / curvature);
}

/// Moves the sums over the rows of a block down by one row: `added` enters, and `dropped` leaves unless
/// negative.
void slide_down(const cv::Mat1s& first, const cv::Mat1s& mirrored, int added, int dropped, int range,
                RowCosts& columns) {
  for (int x = 0, width = first.cols; x < width; ++x) {
    const Lanes own = all(first(added, x));
    const Lanes own_before = all(first(std::max(dropped, 0), x));
    const Cost* other = mirrored[added] + width - 1 - x;
    const Cost* other_before = mirrored[std::max(dropped, 0)] + width - 1 - x;
    Cost* sums = columns[x];
    for (int d = 0; d < range; d += kLanes) {
      const Lanes sum = hn::Add(load(sums + d), hn::Abs(hn::Sub(own, load(other + d))));
      store(dropped < 0 ? sum : hn::Sub(sum, hn::Abs(hn::Sub(own_before, load(other_before + d)))), sums + d);
    }
  }
}

cv::Mat1s match(const cv::Mat1s& first, const cv::Mat1s& mirrored, int range) {
  constexpr int kHalf = kBlock / 2;
  const int width = first.cols;
  const auto row = [&](int y) { return std::clamp(y, 0, first.rows - 1); };
  RowCosts columns(width, range);
  RowCosts costs(width, range);
  std::array above{RowCosts(width, range), RowCosts(width, range)};
  RowCosts left(width + 1, range);
  RowCosts right(width + 1, range);
  std::vector<Cost> least_above(width);
  cv::Mat1s sixteenths(first.size());
  for (int y = -kHalf - 1; y < kHalf; ++y) slide_down(first, mirrored, row(y), -1, range, columns);
  for (int y = 0; y < first.rows; ++y) {
    slide_down(first, mirrored, row(y + kHalf), row(y - kHalf - 1), range, columns);
    RowCosts& down = above[y % 2];
    for (int x = 0; x < width; ++x) {
      std::array<const Cost*, kBlock> block;
      for (int i = 0; i < kBlock; ++i) block[i] = columns[std::clamp(x + i - kHalf, 0, width - 1)];
      Cost* own = costs[x];
      for (int d = 0; d < range; d += kLanes) {
        Lanes sum = all(0);
        for (const Cost* column : block) sum = hn::Add(sum, load(column + d));
        store(sum, own + d);
      }
      least_above[x] = extend_path(own, above[1 - y % 2][x], least_above[x], range, down[x]);
    }
    // Each step of a path waits for the one before, so the two paths along the row take turns.
    std::array<Cost, 2> least{};
    for (int x = 0, back = width - 1; x < width; ++x, --back) {
      least[0] = extend_path(costs[x], left[x], least[0], range, left[x + 1]);
      least[1] = extend_path(costs[back], right[back + 1], least[1], range, right[back]);
    }
    for (int x = 0; x < width; ++x) {
      const auto [a, b, c, sums] = std::array{left[x + 1], right[x], down[x], costs[x]};
      Lanes best = all(kHigh);
      for (int d = 0; d < range; d += kLanes) {
        const Lanes sum = hn::Add(hn::Add(load(a + d), load(b + d)), load(c + d));
        store(sum, sums + d);
        best = hn::Min(best, sum);
      }
      sixteenths(y, x) = best_disparity(sums, lowest(best), range);
    }
  }
  return sixteenths;
}

}  // namespace
}  // namespace reconstruct::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace reconstruct {

HWY_EXPORT(match);

cv::Mat1s match_semi_globally(const cv::Mat1s& first, const cv::Mat1s& mirrored_second, int range) {
  return HWY_DYNAMIC_DISPATCH(match)(first, mirrored_second, range);
}

}  // namespace reconstruct
#endif
