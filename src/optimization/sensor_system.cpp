#include "optimization/sensor_system.h"

#include <Eigen/Cholesky>
#include <random>

#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr Eigen::Index kTerms = kernels::kTermCount;

Eigen::VectorXd stiffness_of(const TermPrior& prior) {
  return (prior.precision.array() > 0).select(prior.precision, kHeld);
}

}  // namespace

SensorSystem::SensorSystem(const PoseGraph& graph, Eigen::VectorXd terms)
    : poses(graph),
      terms_(std::move(terms)),
      coupling_(Eigen::MatrixXd::Zero(poses.gradient().size(), terms_.size())),
      hessian_(Eigen::MatrixXd::Zero(terms_.size(), terms_.size())),
      gradient_(Eigen::VectorXd::Zero(terms_.size())) {}

void SensorSystem::add_coupling(int source, int target, int sensor, const TermCoupling& coupling) {
  for (const auto& [node, jacobian] : poses.jacobians(source, target))
    coupling_.block<6, kTerms>(6L * node, kTerms * sensor) +=
        jacobian.transpose().lazyProduct(coupling.cast<double>());
}

void SensorSystem::add_terms(int sensor, const TermMatrix& hessian, const TermVector& gradient) {
  hessian_.block<kTerms, kTerms>(kTerms * sensor, kTerms * sensor) += hessian;
  gradient_.segment<kTerms>(kTerms * sensor) += gradient;
}

std::optional<SensorSystem::Reduced> SensorSystem::reduced(double damping) const {
  Eigen::MatrixXd columns(coupling_.rows(), terms_.size() + 1);
  columns << -coupling_, -poses.gradient();
  const std::optional<Eigen::MatrixXd> solved = poses.inverse_times(columns, damping);
  if (!solved) return std::nullopt;
  Reduced system{hessian_, gradient_, solved->leftCols(terms_.size()), solved->rightCols<1>()};
  system.hessian += coupling_.transpose() * system.follow;
  system.gradient += coupling_.transpose() * system.step;
  return system;
}

std::optional<Proposal<JointState>> SensorSystem::propose(const TermPrior& prior, double damping,
                                                          double length) const {
  std::optional<Reduced> system = reduced(damping);
  if (!system) return std::nullopt;
  const Eigen::VectorXd stiffness = stiffness_of(prior);
  system->hessian.diagonal() = (1 + damping) * system->hessian.diagonal() + stiffness;
  system->gradient += stiffness.cwiseProduct(terms_ - prior.centre);
  const Eigen::LLT<Eigen::MatrixXd> factors(system->hessian);
  const Eigen::VectorXd change =
      (prior.precision.array() > 0).select(factors.solve(-system->gradient), prior.centre - terms_);
  if (factors.info() != Eigen::Success || !change.allFinite()) return std::nullopt;
  const Eigen::VectorXd terms = (prior.precision.array() > 0).select(terms_ + length * change, prior.centre);
  return Proposal<JointState>{
      {poses.moved_by(system->follow * (terms - terms_) + length * system->step), terms},
      -system->step.dot(poses.gradient()) - change.dot(system->gradient)};
}

// Recordings share no terms, and couple only through the few poses at which they meet.
std::vector<TermEvidence> SensorSystem::evidence(double inflation) const {
  const std::optional<Reduced> system = reduced(0);
  std::vector<TermEvidence> each;
  for (Eigen::Index first = 0; system && first < terms_.size(); first += kTerms) {
    each.push_back({terms_.segment<kTerms>(first),
                    system->hessian.block<kTerms, kTerms>(first, first) / inflation,
                    system->gradient.segment<kTerms>(first) / inflation});
  }
  return each;
}

std::vector<Pose> SensorSystem::poses_given(const Eigen::VectorXd& terms) const {
  const std::optional<Reduced> system = reduced(0);
  return system ? poses.moved_by(system->follow * (terms - terms_) + system->step) : poses.solve();
}

std::optional<Eigen::MatrixXd> SensorSystem::draw_errors(const TermPrior& prior, int count) const {
  std::mt19937 random(count);
  // Random signs have the mean and the variance of a standard normal value, and only those count.
  const auto noise = [&](Eigen::Index rows) {
    Eigen::MatrixXd signs(rows, count);
    for (double& sign : signs.reshaped()) sign = random() % 2 == 0 ? 1 : -1;
    return signs;
  };
  std::optional<Reduced> system = reduced(0);
  const std::optional<Eigen::MatrixXd> of_poses = poses.correlated(noise(coupling_.rows()));
  if (!system || !of_poses) return std::nullopt;
  system->hessian.diagonal() += stiffness_of(prior);
  const Eigen::LLT<Eigen::MatrixXd> factors(system->hessian);
  if (factors.info() != Eigen::Success) return std::nullopt;
  const Eigen::MatrixXd of_terms = factors.matrixU().solve(noise(terms_.size()));
  Eigen::MatrixXd errors(coupling_.rows() + terms_.size(), count);
  errors << *of_poses + system->follow * of_terms, of_terms;
  return errors;
}

}  // namespace reconstruct
