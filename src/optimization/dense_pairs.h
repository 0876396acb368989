#pragma once

#include "optimization/sensor_system.h"
#include "registration/pair_system.h"

namespace reconstruct {

/// The images of the keyframes, and the sensors that took them.
struct KeyframeImages {
  /// The sensor of one recording.
  struct Device {
    CameraMotion motion;
    Terms terms{};  ///< To start from.
    SensorPrior prior;
    float depth_gain = 1;
  };

  /// With devices, these are on the host and show the frames as they were recorded. Without, they are ideal.
  const ViewCache& views;
  std::vector<Device> devices;
  std::vector<std::pair<int, int>> origins;  ///< Of each keyframe: its device, and its frame there.

  kernels::Optics optics(const JointState& state, int keyframe) const {
    const auto [device, frame] = origins[keyframe];
    return devices[device].motion.optics(to_terms(state.terms_of(device)), frame, devices[device].depth_gain);
  }
};

/// The samples of one keyframe, in the images of another.
struct KeyframePair {
  int source = 0;
  double colour_weight = 0;
  bool is_held_out = false;  ///< It judges the fit, and takes part only after that.
  /// The derivatives by a sensor's terms cost several times as much, so with those a source shares its
  /// samples out among its pairs.
  kernels::SampleShare share;
  kernels::PairModel model;
};

enum class Part { kFitted, kHeldOut, kAll };

/// The dense residuals between covisible keyframes, on one level of their pyramids.
class DensePairs {
 public:
  /// A pair that was left out has no fit, and so does not count.
  struct OfPair {
    NormalEquations system;
    Fit fit;
    PairCost cost;
    kernels::PairModel model;

    bool counts() const;
  };

  /// The pairs that have one keyframe as their target. Without a device, the last three are empty.
  struct OfTarget {
    std::vector<OfPair> pairs;
    std::vector<TermCoupling> couplings;
    Eigen::MatrixXd term_hessian;
    Eigen::VectorXd term_gradient;
  };
  using Linearisation = std::vector<OfTarget>;

  /// The pairs are listed by their targets.
  DensePairs(std::vector<std::vector<KeyframePair>> pairs, const KeyframeImages& images)
      : pairs_(std::move(pairs)), images_(images) {}

  /// Estimates the scales of the residuals on a level, and then holds them fixed so that costs can be
  /// compared.
  Linearisation settle(int level, Part part, const JointState& state);
  /// With devices, it takes only one in `thinning` of the samples.
  Linearisation linearise(Part part, const JointState& state, int thinning = 1);

  /// On as many residuals as `counted` has.
  double cost(const Linearisation& at, const Linearisation& counted) const;
  void add_to(SensorSystem& system, const Linearisation& at) const;

  /// Neighbouring residuals are correlated, so a pair's Hessian overstates its accuracy. This measures by
  /// what factor, from how far each pair would move its two keyframes if it were alone.
  static double inflation_of_a_pair(const Linearisation& at);
  /// The same for all pairs together. Those of one keyframe share its errors.
  static double inflation(const Linearisation& at);

 private:
  OfTarget linearise_target(int target, Part part, const JointState& state, int thinning) const;

  std::vector<std::vector<KeyframePair>> pairs_;
  const KeyframeImages& images_;
  int level_ = 0;
  bool backwards_ = false;
};

}  // namespace reconstruct
