#pragma once

#include "calibration/camera_motion.h"
#include "calibration/frame_pairs.h"
#include "core/descent.h"
#include "registration/pair_system.h"

namespace reconstruct {

using TermVector = Eigen::Vector<double, kernels::kTermCount>;
using TermMatrix = Eigen::Matrix<double, kernels::kTermCount, kernels::kTermCount>;

inline TermVector to_vector(const Terms& terms) {
  return Eigen::Vector<float, kernels::kTermCount>(terms.data()).cast<double>();
}

inline Terms to_terms(const TermVector& vector) {
  Terms terms;
  std::copy(vector.begin(), vector.end(), terms.begin());
  return terms;
}

/// The dense residuals of some pairs of frames, in both directions, as a function of the sensor's terms and
/// of a pose for each pair. See descend().
class PairProblem {
 public:
  struct State {
    TermVector terms;
    std::vector<Pose> poses;  ///< target_from_source
  };

  struct OfPair {
    /// [J r]ᵀW[J r], in the columns of CalibrationSums.
    Eigen::Matrix<double, kernels::CalibrationSums::kColumns, kernels::CalibrationSums::kColumns> products;
    std::array<PairSystem, 2> directions;

    bool is_usable() const;
  };

  struct Linearisation {
    TermVector terms;
    std::vector<OfPair> pairs;
  };

  /// The cost of one pair as a function of a change δ of the terms, with the pair's pose marginalised out:
  /// 2·gradientᵀδ + δᵀ·hessian·δ.
  struct Reduced {
    TermMatrix hessian;
    TermVector gradient;
    Eigen::Matrix<double, 6, kernels::kTermCount + 1> twist;  ///< That pose's step is this times (δ, 1).
    double predicted_decrease = 0;                            ///< Of the pose's step alone.
  };

  PairProblem(const Frames& frames, const CameraMotion& motion, const std::vector<FramePair>& pairs,
              double photometric_weight);

  State start_at(const TermVector& terms) const;
  int levels() const { return views_.front().front()->pyramid.size(); }

  /// Frees the terms that have a positive weight, and gives them a Gaussian prior of that precision about
  /// `centre`.
  void set_prior(const TermVector& centre, const TermVector& weights);

  /// Estimates the scales of the residuals on a pyramid level, and then holds them fixed.
  Linearisation settle(int level, int passes, const State& state);

  Linearisation linearise(const State& state) const;
  double cost(const Linearisation& at, const Linearisation& counted) const;
  std::optional<Proposal<State>> propose(const State& state, const Linearisation& at, double damping,
                                         double length) const;

  /// One pair's part of the cost: 0 unless `counted` is usable.
  double cost_of(const OfPair& pair, const OfPair& counted) const;
  static Reduced reduced(const OfPair& pair, double damping);

 private:
  const CameraMotion& motion_;
  std::vector<FramePair> pairs_;
  std::vector<std::array<std::optional<View>, 2>> views_;
  std::vector<std::array<kernels::PairModel, 2>> models_;
  double photometric_weight_;
  TermVector centre_ = TermVector::Zero();
  TermVector weights_ = TermVector::Zero();
  int level_ = 0;
};

}  // namespace reconstruct
