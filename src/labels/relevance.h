#pragma once

#include <Eigen/Core>
#include <vector>

namespace reconstruct {

/// A Matérn kernel of order 3/2 about a point.
struct RelevanceVector {
  Eigen::Vector3f centre;
  float width = 0;  ///< m
  float weight = 0;

  float kernel_at(const Eigen::Vector3f& point) const;
};

/// One class against the rest: p(x) = sigmoid(bias + Σ_j w_j·k_j(x)).
struct RelevanceMachine {
  int label = 0;
  float bias = 0;
  std::vector<RelevanceVector> vectors;

  float probability_at(const Eigen::Vector3f& point) const;
};

/// Labelled points, and the kernels that may be chosen to explain them.
class RelevanceProblem {
 public:
  /// Each point stands for `counts` labels.
  RelevanceProblem(const std::vector<Eigen::Vector3f>& points, Eigen::VectorXd counts,
                   std::vector<RelevanceVector> candidates);

  /// `shares` are those of each point's labels that have the class. Kernels are added one at a time for as
  /// long as one raises the marginal likelihood, and dropped when their prior pins them to 0 (Tipping and
  /// Faul 2003).
  RelevanceMachine fit(int label, const Eigen::VectorXd& shares) const;

 private:
  Eigen::VectorXd counts_;
  std::vector<RelevanceVector> candidates_;
  Eigen::MatrixXf basis_;  ///< Points × candidates.
};

}  // namespace reconstruct
