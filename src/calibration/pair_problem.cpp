#include "calibration/pair_problem.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>

#include "core/parallel.h"
#include "core/statistics.h"
#include "kernels/cpu.h"
#include "registration/align.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

constexpr int kColumns = kernels::CalibrationSums::kColumns;

TermProducts unpacked(const kernels::CalibrationSums& sums) {
  TermProducts products;
  for (int row = 0, next = 0; row < kColumns; ++row) {
    for (int column = row; column < kColumns; ++column)
      products(row, column) = products(column, row) = sums.products[next++];
  }
  return products;
}

}  // namespace

std::pair<PairSystem, TermProducts> linearise_recorded_pair(
    const RecordedView& source, const RecordedView& target, int level, const Pose& target_from_source,
    const kernels::PairModel& model, double photometric_weight, const kernels::SampleShare& share) {
  kernels::AlignmentProblem images = pair_problem(source.view, target.view.pyramid, level);
  images.target_from_source = kernels::to_rigid(target_from_source);
  images.model = model;
  const Pyramid& levels = source.view.pyramid;
  const kernels::CalibrationSums sums = kernels::vector_kernels().reduce_calibration(
      {images, levels[std::min<size_t>(level, levels.size() - 1)].depth.view(),
       level == 0 && target.view.photograph ? *target.view.photograph : images.target.camera, source.optics,
       target.optics, static_cast<float>(photometric_weight), share});
  // Each sample stands for those that were passed over.
  PairSystem system = pair_system_of(sums.figures, sums.samples, target.view.pyramid.front(), model);
  system.cost.counts *= share.stride;
  return {system, share.stride * unpacked(sums)};
}

bool PairProblem::OfPair::is_usable() const {
  return products.allFinite() && std::ranges::all_of(directions, [](const PairSystem& way) {
           return way.fit.overlap > kLeastOverlap && way.fit.agreement > kMajority;
         });
}

PairProblem::PairProblem(const Frames& frames, const CameraMotion& motion,
                         const std::vector<FramePair>& pairs, double photometric_weight)
    : motion_(motion),
      pairs_(pairs),
      views_(pairs.size()),
      models_(pairs.size()),
      photometric_weight_(photometric_weight) {
  parallel_for(2 * pairs.size(), [&](size_t i) {
    const int frame = i % 2 == 0 ? pairs[i / 2].source : pairs[i / 2].target;
    views_[i / 2][i % 2].emplace(build_pyramid(frames.load(frame, WithColour::kNo), frames.sensor),
                                 kProbeSamples);
  });
}

PairProblem::State PairProblem::start_at(const TermVector& terms) const {
  State state{terms};
  for (const FramePair& pair : pairs_) state.poses.push_back(pair.target_from_source);
  return state;
}

void PairProblem::set_prior(const TermVector& centre, const TermVector& weights) {
  centre_ = centre;
  weights_ = weights;
}

PairProblem::Linearisation PairProblem::settle(int level, int passes, const State& state) {
  level_ = level;
  for (int pass = 0; pass < passes; ++pass) {
    const Linearisation at = linearise(state);
    for (size_t i = 0; i < pairs_.size(); ++i)
      models_[i] = {at.pairs[i].directions[0].model, at.pairs[i].directions[1].model};
  }
  return linearise(state);
}

PairProblem::Linearisation PairProblem::linearise(const State& state) const {
  const Terms terms = to_terms(state.terms);
  const auto of_pair = [&](size_t i) {
    const std::array optics{motion_.optics(terms, pairs_[i].source), motion_.optics(terms, pairs_[i].target)};
    OfPair pair{TermProducts::Zero()};
    for (const int way : {1, 0}) {
      const Pose pose = way == 0 ? state.poses[i] : state.poses[i].inverse();
      const auto [system, products] =
          linearise_recorded_pair({*views_[i][way], optics[way]}, {*views_[i][1 - way], optics[1 - way]},
                                  level_, pose, models_[i][way], photometric_weight_);
      pair.directions[way] = system;
      pair.products += products;
      if (way == 0) continue;
      // The twist of the inverse pose is −adjoint(inverse) times that of the pose.
      pair.products.leftCols<6>() = -pair.products.leftCols<6>() * adjoint(pose);
      pair.products.topRows<6>() = -adjoint(pose).transpose() * pair.products.topRows<6>();
    }
    return pair;
  };
  return {state.terms, parallel_map(pairs_.size(), of_pair)};
}

double PairProblem::cost_of(const OfPair& pair, const OfPair& counted) const {
  if (!counted.is_usable()) return 0;
  double sum = 0;
  for (const int way : {0, 1})
    sum += pair.directions[way].cost.total(photometric_weight_, counted.directions[way].cost);
  return sum;
}

double PairProblem::cost(const Linearisation& at, const Linearisation& counted) const {
  double sum = (at.terms - centre_).cwiseAbs2().dot(weights_);
  for (size_t i = 0; i < pairs_.size(); ++i) sum += cost_of(at.pairs[i], counted.pairs[i]);
  return sum;
}

// Schur's complement.
PairProblem::Reduced PairProblem::reduced(const OfPair& pair, double damping) {
  constexpr int kRest = kColumns - 6;
  if (!pair.is_usable())
    return {TermMatrix::Zero(), TermVector::Zero(), Eigen::Matrix<double, 6, kRest>::Zero()};
  Matrix6 of_pose = pair.products.topLeftCorner<6, 6>() + kPriorInformation * Matrix6::Identity();
  of_pose.diagonal() *= 1 + damping;
  const Eigen::MatrixXd twist = -of_pose.inverse() * pair.products.topRightCorner<6, kRest>();
  const Eigen::MatrixXd taken = pair.products.bottomLeftCorner<kRest, 6>() * twist;
  const Eigen::MatrixXd rest = pair.products.bottomRightCorner<kRest, kRest>() + taken;
  return {rest.topLeftCorner<kRest - 1, kRest - 1>(), rest.topRightCorner<kRest - 1, 1>(), twist,
          -taken(kRest - 1, kRest - 1)};
}

std::optional<Proposal<PairProblem::State>> PairProblem::propose(const State& state, const Linearisation& at,
                                                                 double damping, double length) const {
  Eigen::MatrixXd hessian = TermVector((weights_.array() > 0).select(weights_, kHeld)).asDiagonal();
  TermVector gradient = weights_.cwiseProduct(state.terms - centre_);
  std::vector<Reduced> pairs;
  for (const OfPair& pair : at.pairs) {
    hessian += pairs.emplace_back(reduced(pair, damping)).hessian;
    gradient += pairs.back().gradient;
  }
  hessian.diagonal() *= 1 + damping;
  const Eigen::LLT<Eigen::MatrixXd> factors(hessian);
  const TermVector step = (weights_.array() > 0).select(factors.solve(-Eigen::VectorXd(gradient)), 0);
  if (factors.info() != Eigen::Success || !step.allFinite()) return std::nullopt;
  Proposal<State> proposal{{state.terms + length * step, state.poses}, -step.dot(gradient)};
  for (size_t i = 0; i < pairs.size(); ++i) {
    proposal.state.poses[i] = exp_se3(length * (pairs[i].twist.leftCols<kernels::kTermCount>() * step +
                                                pairs[i].twist.rightCols<1>())) *
                              state.poses[i];
    proposal.predicted_decrease += pairs[i].predicted_decrease;
  }
  return proposal;
}

}  // namespace reconstruct
