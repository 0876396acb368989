#include "labels/relevance.h"

#include <Eigen/Cholesky>
#include <cmath>
#include <numbers>
#include <optional>

namespace reconstruct {
namespace {

constexpr double kLeastPrecision = 3e-3;  // Classes that can be separated would drive weights without bound.
constexpr double kPinningPrecision = 100;

/// The weights of the kernels in use, with a Gaussian prior each, and Laplace's approximation of their
/// posterior. The first is the bias.
struct Posterior {
  Posterior(const Eigen::VectorXd& point_counts, const Eigen::VectorXd& class_shares)
      : counts(point_counts), shares(class_shares), basis(Eigen::MatrixXd::Ones(counts.size(), 1)) {}

  double cost(const Eigen::VectorXd& at) const {
    const Eigen::ArrayXd logits = basis * at;
    return (counts * (logits.max(0) + (1 + (-logits.abs()).exp()).log() - shares * logits)).sum() +
           at.dot(precisions.cwiseProduct(at)) / 2;
  }

  void linearise() {
    const Eigen::ArrayXd chances = (1 + (-(basis * weights).array()).exp()).inverse();
    misfit = counts * (shares - chances);
    curvature = counts * chances * (1 - chances);
    Eigen::MatrixXd hessian = basis.transpose() * (curvature.asDiagonal() * basis);
    hessian.diagonal() += precisions;
    covariance = hessian.llt().solve(Eigen::MatrixXd::Identity(hessian.rows(), hessian.cols()));
  }

  /// By Newton's method.
  void find_mode() {
    constexpr int kMaxSteps = 8;
    constexpr double kSettled = 0.05;  // nats
    for (int i = 0; i < kMaxSteps; ++i) {
      linearise();
      const Eigen::VectorXd slope = basis.transpose() * misfit - precisions.cwiseProduct(weights);
      Eigen::VectorXd step = covariance * slope;
      if (step.dot(slope) < kSettled) return;
      for (const double before = cost(weights); step.dot(slope) > kSettled && cost(weights + step) > before;)
        step /= 2;
      weights += step;
    }
    linearise();
  }

  /// MacKay's update of the prior precisions. Kernels whose precision forces their weight to 0 are then
  /// dropped.
  void update_priors() {
    std::vector<int> kept{0};
    for (int j = 1; j < weights.size(); ++j) {
      const double determined = 1 - precisions[j] * covariance(j, j);
      precisions[j] = std::max(determined / (weights[j] * weights[j] + 1e-12), kLeastPrecision);
      if (precisions[j] < kPinningPrecision) kept.push_back(j);
    }
    basis = basis(Eigen::all, kept).eval();
    weights = weights(kept).eval();
    precisions = precisions(kept).eval();
    chosen = chosen(kept).eval();
  }

  void add(int candidate, const Eigen::VectorXd& values, double precision) {
    const Eigen::Index last = weights.size();
    basis.conservativeResize(Eigen::NoChange, last + 1);
    basis.col(last) = values;
    weights = (Eigen::VectorXd(last + 1) << weights, 0).finished();
    precisions = (Eigen::VectorXd(last + 1) << precisions, precision).finished();
    chosen = (Eigen::VectorXi(last + 1) << chosen, candidate).finished();
  }

  Eigen::ArrayXd counts;
  Eigen::ArrayXd shares;
  Eigen::MatrixXd basis;
  Eigen::VectorXi chosen = Eigen::VectorXi::Constant(1, -1);
  Eigen::VectorXd weights = Eigen::VectorXd::Zero(1);
  Eigen::VectorXd precisions = Eigen::VectorXd::Constant(1, 0.01);
  Eigen::VectorXd misfit;
  Eigen::VectorXd curvature;
  Eigen::MatrixXd covariance;
};

/// Returns the candidate kernel that raises the marginal likelihood most, and its precision. With Tipping and
/// Faul's sparsity factor s and quality factor q, the gain is (q²/s − 1 − log(q²/s))/2, at a precision of
/// s²/(q² − s).
std::optional<std::pair<int, double>> best_addition(const Eigen::MatrixXf& candidates,
                                                    const Posterior& posterior) {
  constexpr double kLeastRatio = 3;  // q²/s: a gain of under half a nat is not worth the bytes
  const Eigen::VectorXf curvature = posterior.curvature.cast<float>();
  const Eigen::MatrixXf weighted = curvature.asDiagonal() * posterior.basis.cast<float>();
  const Eigen::MatrixXd overlaps = (candidates.transpose() * weighted).cast<double>();
  const Eigen::VectorXd explained = (overlaps * posterior.covariance).cwiseProduct(overlaps).rowwise().sum();
  const Eigen::VectorXf pulls = candidates.transpose() * posterior.misfit.cast<float>();
  std::optional<std::pair<int, double>> best;
  double best_ratio = kLeastRatio;
  for (int m = 0; m < candidates.cols(); ++m) {
    const double own = candidates.col(m).cwiseAbs2().dot(curvature);
    const double left = std::max(own - explained[m], 1e-4 * own + 1e-9);
    const double ratio = pulls[m] * pulls[m] / left;
    if (ratio <= best_ratio || (posterior.chosen.array() == m).any()) continue;
    best_ratio = ratio;
    best = {m, std::max(left / (ratio - 1), kLeastPrecision)};
  }
  return best;
}

}  // namespace

float RelevanceVector::kernel_at(const Eigen::Vector3f& point) const {
  constexpr float kFar = 30;  // Smaller values would become denormal, and slow.
  const float distance = std::min(std::numbers::sqrt3_v<float> * (point - centre).norm() / width, kFar);
  return (1 + distance) * std::exp(-distance);
}

float RelevanceMachine::probability_at(const Eigen::Vector3f& point) const {
  float logit = bias;
  for (const RelevanceVector& vector : vectors) logit += vector.weight * vector.kernel_at(point);
  return 1 / (1 + std::exp(-logit));
}

RelevanceProblem::RelevanceProblem(const std::vector<Eigen::Vector3f>& points, Eigen::VectorXd counts,
                                   std::vector<RelevanceVector> candidates)
    : counts_(std::move(counts)),
      candidates_(std::move(candidates)),
      basis_(points.size(), candidates_.size()) {
  for (size_t m = 0; m < candidates_.size(); ++m) {
    for (size_t i = 0; i < points.size(); ++i) basis_(i, m) = candidates_[m].kernel_at(points[i]);
  }
}

RelevanceMachine RelevanceProblem::fit(int label, const Eigen::VectorXd& shares) const {
  constexpr int kMaxAdditions = 40;
  Posterior posterior(counts_, shares);
  posterior.find_mode();
  for (int i = 0; i < kMaxAdditions; ++i) {
    const auto addition = best_addition(basis_, posterior);
    if (!addition) break;
    posterior.update_priors();
    posterior.add(addition->first, basis_.col(addition->first).cast<double>(), addition->second);
    posterior.find_mode();
  }
  RelevanceMachine machine{label, static_cast<float>(posterior.weights[0])};
  for (int j = 1; j < posterior.weights.size(); ++j)
    machine.vectors.emplace_back(candidates_[posterior.chosen[j]]).weight = posterior.weights[j];
  return machine;
}

}  // namespace reconstruct
