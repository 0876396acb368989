#include "registration/register.h"

#include "core/setting.h"
#include "registration/appearance_term.h"
#include "registration/coloured_icp.h"

namespace reconstruct {
namespace {

constexpr int kIterations = 20;

using Solver = Registration (*)(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial);

Registration by_shape(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial) {
  return run_icp(source, target, initial, kIterations);
}

Registration with_colour(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial) {
  return run_icp(source, target, initial, kIterations, colour_term(source, target));
}

Registration with_descriptors(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial) {
  return run_icp(source, target, initial, kIterations, descriptor_term(source, target));
}

struct Cost {
  std::string_view name;
  Solver coarse;
  Solver finest;
};

/// Descriptors vary over a longer way than colour does, so they guide the coarse levels too.
constexpr std::array kCosts{Cost{"geometric", by_shape, by_shape}, Cost{"rgb", by_shape, with_colour},
                            Cost{"colored", by_shape, run_coloured_icp},
                            Cost{"feature", with_descriptors, with_descriptors}};

}  // namespace

Words registration_costs() { return names_in(kCosts); }

Registration register_densely(const CloudPyramid& source, const CloudPyramid& target, const Pose& initial,
                              std::string_view cost) {
  const Cost& chosen = find_named(kCosts, cost);
  Pose pose = initial;
  for (size_t level = 0; level + 1 < source.size(); ++level)
    pose = chosen.coarse(source[level], target[level], pose).target_from_source;
  return chosen.finest(source.back(), target.back(), pose);
}

}  // namespace reconstruct
