#pragma once

#include "kernels/pair_model_maths.h"
#include "kernels/pose_search.h"

// One Gauss-Newton step of a PoseSearch. It minimises the residuals of alignment_maths.inc, plus the prior.
// Eigen's factorisations do not run on a device, so the little algebra that it needs is written out.
namespace reconstruct::kernels {

struct StepSystem {
  std::array<Twist, 6> hessian;
  Twist gradient;
};

RECONSTRUCT_KERNEL Motion composed(const Motion& a, const Motion& b) {
  Motion product{};
  for (int i = 0; i < 12; ++i) {
    const int row = i / 4 * 4;
    product[i] =
        a[row] * b[i % 4] + a[row + 1] * b[4 + i % 4] + a[row + 2] * b[8 + i % 4] + (i % 4 == 3 ? a[i] : 0);
  }
  return product;
}

/// Cayley's map: exactly rigid, and the exponential to first order.
RECONSTRUCT_KERNEL Motion motion_of(const Twist& twist) {
  const double x = twist[3] / 2;
  const double y = twist[4] / 2;
  const double z = twist[5] / 2;
  const double s = 2 / (1 + x * x + y * y + z * z);
  return {1 - s * (y * y + z * z), s * (x * y - z),         s * (x * z + y),         twist[0],
          s * (x * y + z),         1 - s * (x * x + z * z), s * (y * z - x),         twist[1],
          s * (x * z - y),         s * (y * z + x),         1 - s * (x * x + y * y), twist[2]};
}

RECONSTRUCT_KERNEL AlignmentProblem posed(AlignmentProblem problem, const SearchState& state,
                                          const SearchSource& source) {
  const Motion target_from_source = composed(state.target_from_world, source.world_from_camera);
  for (int i = 0; i < 12; ++i) problem.target_from_source[i] = static_cast<float>(target_from_source[i]);
  problem.model = source.model;
  return problem;
}

RECONSTRUCT_KERNEL StepSystem step_system(const SearchState& state, const SearchSource* sources, int count) {
  const Motion off = composed(state.target_from_world, state.world_from_initial);
  StepSystem system{
      {}, {off[3], off[7], off[11], (off[9] - off[6]) / 2, (off[2] - off[8]) / 2, (off[4] - off[1]) / 2}};
  const auto total = [&](int entry) {
    double sum = 0;
    for (int i = 0; i < count; ++i)
      sum += sources[i].sums[kGeometric + entry] +
             state.photometric_weight * sources[i].sums[kPhotometric + entry];
    return sum;
  };
  for (int row = 0, entry = 0; row < 6; ++row) {
    for (int column = row; column < 6; ++column)
      system.hessian[row][column] = system.hessian[column][row] = total(entry++);
    system.hessian[row][row] += state.prior_information;
    system.gradient[row] = state.prior_information * system.gradient[row] + total(kSystemSize - 6 + row);
  }
  return system;
}

/// Solves the system by Gaussian elimination. The damping exceeds the rounding error of the sums, so no
/// pivoting is needed.
RECONSTRUCT_KERNEL Twist minimiser(StepSystem system) {
  double damping = 0;
  for (int i = 0; i < 6; ++i) damping += 1e-8 * system.hessian[i][i];
  for (int i = 0; i < 6; ++i) system.hessian[i][i] += damping;
  for (int pivot = 0; pivot < 6; ++pivot) {
    for (int row = 0; row < 6; ++row) {
      const double factor = row == pivot ? 0 : system.hessian[row][pivot] / system.hessian[pivot][pivot];
      for (int column = pivot; column < 6; ++column)
        system.hessian[row][column] -= factor * system.hessian[pivot][column];
      system.gradient[row] -= factor * system.gradient[pivot];
    }
  }
  Twist twist{};
  for (int i = 0; i < 6; ++i) twist[i] = -system.gradient[i] / system.hessian[i][i];
  return twist;
}

/// Over-relaxation. Robust weights and noisy gradients overstate the Hessian, so steps fall short. When a
/// step continues the last one, it is lengthened by the sum of the geometric series that their ratio implies.
RECONSTRUCT_KERNEL double relaxation(const StepSystem& system, const Twist& twist, const Twist& last) {
  constexpr double kMaxRatio = 0.55;  // Lengthens a step 2.2 times at most; more overshoots.
  double along_last = 0;
  double last_squared = 0;
  for (int i = 0; i < 36; ++i) {
    along_last += twist[i / 6] * system.hessian[i / 6][i % 6] * last[i % 6];
    last_squared += last[i / 6] * system.hessian[i / 6][i % 6] * last[i % 6];
  }
  return 1 / (1 - fmin(fmax(last_squared > 0 ? along_last / last_squared : 0, 0.0), kMaxRatio));
}

/// Takes the step that the sources' sums ask for, and goes to the next level when it was small.
RECONSTRUCT_KERNEL void advance(SearchState& state, SearchSource* sources, int count,
                                const SearchLevel& level) {
  constexpr double kConvergedInSmallSteps = 30;  // A last step under a third of a pixel only jitters.
  // The spreads have settled when they stay above this share of their last values. A faster fall means that
  // the weights are still changing.
  constexpr float kSettledSpread = 0.7F;
  const StepSystem system = step_system(state, sources, count);
  Twist twist = minimiser(system);
  const double length = relaxation(system, twist, state.last_twist);
  state.last_twist = twist;
  double squared_shift = 0;
  for (int i = 0; i < 6; ++i) {
    twist[i] *= length;
    squared_shift += twist[i] * twist[i] * (i < 3 ? 1 : state.range * state.range);
  }
  state.target_from_world = composed(motion_of(twist), state.target_from_world);
  state.converged = sqrt(squared_shift) < kConvergedInSmallSteps * level.small_step;

  const float spread_before = sources[0].model.depth_spread;
  for (int i = 0; i < count; ++i) sources[i].model = estimate_model(sources[i].sums, sources[i].model);
  const bool settled = sources[0].model.depth_spread > kSettledSpread * spread_before;
  if (++state.iteration < level.iterations && !(sqrt(squared_shift) < level.small_step && settled)) return;
  --state.level;
  state.iteration = 0;
  state.last_twist = Twist{};
}

}  // namespace reconstruct::kernels
