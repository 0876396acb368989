#include "registration/align.h"

#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

// Solving.
constexpr int kFinestIterations = 8;  // The coarser levels have done most of the way, and cost a quarter.
constexpr int kCoarseIterations = 12;
// The spreads of the residuals take this many passes to fall from their initial values to those of the data.
constexpr int kSettlingPasses = 3;
constexpr double kFinestSmallStep = 0.01;  // pixels: below what the images can tell
// In pixels of that level. The next level removes the remaining error.
constexpr double kCoarseSmallStep = 0.03;
constexpr double kMinRange = 0.1;  // m: keeps the step's limit above 0 for a view without samples

// Judging. All are shares or correlations; see Fit.
// Noise on a blank wall stays under this, and two faintly patterned planes exceed it.
constexpr double kMinViewConstraint = 0.001;
// A floor on the colour score, so that poses which colour rejects are still ranked by how their depth fits.
constexpr double kLeastCorrelation = 0.1;
// Where colour lags behind depth, fast motion lowers the depth agreement even of a correct pose. A
// correlation above this is accepted in its place.
constexpr double kVouchingCorrelation = 0.97;

double correlation_or_one(const Fit& fit) { return fit.has_texture() ? fit.correlation : 1; }

using MotionRows = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;

kernels::Motion to_motion(const Pose& pose) {
  kernels::Motion motion{};
  MotionRows::Map(motion.data()) = pose.affine();
  return motion;
}

/// Each level iterates until a step moves the image by a small part of a pixel.
kernels::PoseSearch plan_search(std::span<const PosedView> sources, const Pyramid& target,
                                const Pose& initial, int coarsest, const AlignmentOptions& options) {
  const double range = std::max(sources.front().view->centre.norm(), kMinRange);
  kernels::PoseSearch search{{to_motion(initial.inverse()), to_motion(initial), kPriorInformation,
                              options.photometric_weight(), range, coarsest}};
  for (const PosedView& source : sources) search.sources.push_back({to_motion(source.world_from_camera)});
  for (int level = 0; level <= coarsest; ++level) {
    const double pixel = range / target[level].depth.camera.fx;
    search.levels.push_back(level == 0 ? kernels::SearchLevel{kFinestIterations, kFinestSmallStep * pixel}
                                       : kernels::SearchLevel{kCoarseIterations, kCoarseSmallStep * pixel});
    for (const PosedView& source : sources)
      search.problems.push_back(pair_problem(*source.view, target, level));
  }
  return search;
}

/// Adds the fit with the first source, and removes from `found.information` the directions that the images do
/// not constrain.
Alignment judged(Alignment found, const PosedView& first, const Pyramid& target,
                 const AlignmentOptions& options) {
  // On a coarse level, noise does not pass for shape or texture, and neither blur nor a lag between colour
  // and depth spoils the fit.
  const View& source = *first.view;
  const Pose target_from_source = found.world_from_target.inverse() * first.world_from_camera;
  const PairSystem coarse =
      linearise_pair(source, target, std::max<int>(target.size() - 2, 1), target_from_source);
  ConstraintSpectrum spectrum(target_from_source * source.centre, source.radius);
  spectrum.add(coarse.geometric.hessian, 1);
  if (options.photometric_weight() > 0) spectrum.add(coarse.photometric.hessian, coarse.fit.textured);

  const Matrix6 strong = spectrum.strong_part(kMinViewConstraint);
  found.information =
      strong.transpose() * found.information * strong + kPriorInformation * Matrix6::Identity();
  found.fit = coarse.fit;
  if (!options.trusts_colour()) found.fit.textured = 0;
  found.constraint = spectrum.weakest();
  return found;
}

}  // namespace

AlignmentOptions leaning_on_geometry(AlignmentOptions options) {
  constexpr double kFaintWeight = 0.1;
  options.photometric_weight.assign(std::min(options.photometric_weight(), kFaintWeight));
  return options;
}

AlignmentOptions suited_to(const Pyramid& source, const Pyramid& target, const AlignmentOptions& options) {
  const bool is_unregistered = source.front().colour_is_unregistered || target.front().colour_is_unregistered;
  return is_unregistered ? leaning_on_geometry(options) : options;
}

double quality(const Fit& fit) {
  // A small overlap can agree by chance, so it scales the quality down in proportion. Masks take their share
  // of it, so only twice the least is asked for.
  return fit.agreement * std::max(correlation_or_one(fit), kLeastCorrelation) *
         std::min(fit.overlap / (2 * kLeastOverlap), 1.0);
}

bool Alignment::constrained() const { return constraint >= kMinViewConstraint; }

bool Alignment::credible() const {
  return fit.agreement > kMajority && quality(fit) > kMajority * kConsensus;
}

bool Alignment::beyond_doubt() const {
  const bool vouched = fit.has_texture() && fit.correlation > kVouchingCorrelation;
  return converged && fit.overlap > kAmpleOverlap && fit.agreement > (vouched ? kMajority : kConsensus) &&
         correlation_or_one(fit) > kSameLook;
}

Alignment better_of(const Alignment& first, const Alignment& second) {
  return quality(second.fit) > quality(first.fit) ? second : first;
}

Alignment align(std::span<const PosedView> sources, const Pyramid& target, const Pose& initial, Guess guess,
                const AlignmentOptions& given) {
  AlignmentOptions options = given;
  for (const PosedView& source : sources) options = suited_to(source.view->pyramid, target, options);
  kernels::PoseSearch search =
      plan_search(sources, target, initial, guess == Guess::kRough ? target.size() - 1 : 0, options);
  target.front().depth.backend->search_pose(search);
  Pose target_from_world = Pose::Identity();
  target_from_world.affine() = MotionRows(search.state.target_from_world.data());
  Alignment found{.world_from_target = orthonormalised(target_from_world.inverse()),
                  .converged = search.state.converged};
  for (const kernels::SearchSource& source : search.sources)
    found.information +=
        pair_system_of(source.sums, 1, target.front(), {}).combined(options.photometric_weight()).hessian;
  return judged(found, sources.front(), target, options);
}

Alignment align(const View& source, const Pyramid& target, const Pose& source_from_target,
                const AlignmentOptions& options) {
  const PosedView origin{&source};
  return align({&origin, 1}, target, source_from_target, Guess::kRough, options);
}

Alignment assess_alignment(const View& source, const Pyramid& target, const Pose& source_from_target,
                           const AlignmentOptions& given) {
  const AlignmentOptions options = suited_to(source.pyramid, target, given);
  PairSystem system;
  for (int i = 0; i < kSettlingPasses; ++i)
    system = linearise_pair(source, target, 0, source_from_target.inverse(), system.model);
  return judged({.world_from_target = orthonormalised(source_from_target),
                 .information = system.combined(options.photometric_weight()).hessian,
                 .converged = true},
                {&source}, target, options);
}

}  // namespace reconstruct
