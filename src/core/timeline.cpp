#include "core/timeline.h"

#include <cmath>
#include <numeric>

#include "core/trajectory.h"

namespace reconstruct {

Timeline::Timeline(std::vector<double> stamps)
    : stamps_(std::move(stamps)),
      unit_(std::ranges::all_of(stamps_, [](double stamp) { return stamp == std::floor(stamp); })
                ? Unit::kFrameNumbers
                : Unit::kSeconds),
      step_(stamps_.size() < 2 ? 1 : typical_step(stamps_)) {}

Timeline Timeline::numbered(int count) {
  std::vector<double> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0.0);
  return Timeline(std::move(numbers));
}

}  // namespace reconstruct
