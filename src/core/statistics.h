#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace reconstruct {

/// The one confidence level: a difference counts from this many standard deviations on. Chance gives that
/// three times in a thousand.
inline constexpr double kSigmas = 3;
/// The standard deviation of normal errors, over the median of their sizes.
inline constexpr double kSigmaPerMedian = 1.4826;
/// On the diagonal of normal equations, this holds an unknown where it is.
inline constexpr double kHeld = 1e25;

/// part / whole, and 0 where there is no whole.
inline double share(double part, double whole) { return whole > 0 ? part / whole : 0; }

/// Like the others here, 0 for no values.
template <class T>
T quantile(std::vector<T> values, double level) {
  if (values.empty()) return 0;
  const auto nth = values.begin() + std::lround(level * (values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

template <class T>
T median(std::vector<T> values) {
  return quantile(std::move(values), 0.5);
}

inline double mean(const std::vector<double>& values) {
  return share(std::accumulate(values.begin(), values.end(), 0.0), values.size());
}

inline double root_mean_square(const std::vector<double>& values) {
  return std::sqrt(
      share(std::inner_product(values.begin(), values.end(), values.begin(), 0.0), values.size()));
}

/// Pearson's; 0 when either list is constant.
inline double correlation(const std::vector<double>& a, const std::vector<double>& b) {
  const auto covariance = [](const std::vector<double>& x, const std::vector<double>& y) {
    return share(std::inner_product(x.begin(), x.end(), y.begin(), 0.0), x.size()) - mean(x) * mean(y);
  };
  return share(covariance(a, b), std::sqrt(std::max(covariance(a, a) * covariance(b, b), 0.0)));
}

/// The ids of at most `count` (score, id) entries, highest score first.
inline std::vector<int> best_of(std::vector<std::pair<double, int>> scored, size_t count) {
  std::sort(scored.begin(), scored.end(), std::greater<>());
  std::vector<int> ids(std::min(count, scored.size()));
  for (size_t i = 0; i < ids.size(); ++i) ids[i] = scored[i].second;
  return ids;
}

template <class T>
void sort_and_drop_repeats(std::vector<T>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// At most `count` items, evenly spread.
template <class T>
std::vector<T> spread(const std::vector<T>& items, size_t count) {
  if (items.size() <= count) return items;
  std::vector<T> chosen(count);
  for (size_t i = 0; i < count; ++i) chosen[i] = items[(2 * i + 1) * items.size() / (2 * count)];
  return chosen;
}

}  // namespace reconstruct
