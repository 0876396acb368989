#include "registration/pair_system.h"

#include "core/statistics.h"
#include "kernels/pair_model_maths.h"

namespace reconstruct {
namespace {

using kernels::AlignmentSums;
using kernels::Sum;

NormalEquations unpack(const float* packed) {
  NormalEquations system;
  for (int row = 0; row < 6; ++row) {
    for (int column = row; column < 6; ++column)
      system.hessian(row, column) = system.hessian(column, row) = *packed++;
  }
  for (int row = 0; row < 6; ++row) system.gradient[row] = *packed++;
  return system;
}

template <class Level>
const Level& at_level(const std::vector<Level>& levels, size_t level) {
  return levels[std::min(level, levels.size() - 1)];
}

/// Noise has gradients too, but little contrast.
bool is_only_noise(const kernels::IntensityMoments& moments) {
  constexpr double kMinDeviation = 4;  // grey levels
  return std::max(moments.source_deviation, moments.target_deviation) < kMinDeviation;
}

}  // namespace

NormalEquations PairSystem::combined(double photometric_weight) const {
  NormalEquations sum = geometric;
  sum.add(photometric, photometric_weight);
  return sum;
}

PairSystem pair_system_of(const AlignmentSums& sums, int samples, const PyramidLevel& target,
                          const kernels::PairModel& model) {
  const kernels::IntensityMoments moments = kernels::intensity_moments(sums);
  const Fit fit{.in_view = share(sums[Sum::kInView] - sums[Sum::kMeasured] + sums[Sum::kMatched], samples),
                .overlap = share(sums[Sum::kAgreeing], samples),
                .agreement = share(sums[Sum::kAgreeing], sums[Sum::kMeasured] - sums[Sum::kOccluded]),
                .textured = is_only_noise(moments) || !target.has_colour
                                ? 0
                                : share(sums[Sum::kTextured], sums[Sum::kInView]),
                .correlation = moments.correlation};
  return {unpack(&sums[Sum::kGeometric]),
          unpack(&sums[Sum::kPhotometric]),
          fit,
          kernels::estimate_model(sums, model),
          {{share(sums[Sum::kGeometricCost], sums[Sum::kMatched]),
            share(sums[Sum::kPhotometricCost], sums[Sum::kTextured])},
           {sums[Sum::kMatched], sums[Sum::kTextured]}}};
}

kernels::AlignmentProblem pair_problem(const View& source, const Pyramid& target, int level) {
  const PyramidLevel& image = at_level(target, level);
  return {at_level(source.samples, level).arrays(), image.depth.view(), image.intensity.in()};
}

PairSystem linearise_pair(const View& source, const Pyramid& target, int level,
                          const Pose& target_from_source, const kernels::PairModel& model) {
  kernels::AlignmentProblem problem = pair_problem(source, target, level);
  problem.target_from_source = kernels::to_rigid(target_from_source);
  problem.model = model;
  return pair_system_of(target.front().depth.backend->reduce_alignment(problem), problem.source.count,
                        target.front(), model);
}

}  // namespace reconstruct
