#pragma once

#include "calibration/frame_pairs.h"
#include "calibration/sensor_prior.h"
#include "core/descent.h"
#include "registration/pair_system.h"

namespace reconstruct {

/// [J r]ᵀW[J r] of a pair of images. The columns are its twist, the terms and the residual.
using TermProducts =
    Eigen::Matrix<double, kernels::CalibrationSums::kColumns, kernels::CalibrationSums::kColumns>;

/// A view of a recorded frame, and how its sensor took it.
struct RecordedView {
  const View& view;
  const kernels::Optics& optics;
};

/// As linearise_pair(), with the derivatives by the terms too. All derivatives are in the products.
std::pair<PairSystem, TermProducts> linearise_recorded_pair(
    const RecordedView& source, const RecordedView& target, int level, const Pose& target_from_source,
    const kernels::PairModel& model, double photometric_weight, const kernels::SampleShare& share = {});

/// The dense residuals of some pairs of frames, in both directions, as a function of the sensor's terms and
/// of a pose for each pair. See descend().
class PairProblem {
 public:
  struct State {
    TermVector terms;
    std::vector<Pose> poses;  ///< target_from_source
  };

  struct OfPair {
    TermProducts products;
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
