#pragma once

#include "optimization/keyframe_adjustment.h"

namespace reconstruct {

/// The cost of the joint adjustment: dense pairs, edges, and the priors of the sensors. See descend().
class JointProblem {
 public:
  struct Linearisation {
    JointState state;
    DensePairs::Linearisation pairs;
  };

  JointProblem(DensePairs& pairs, const PoseGraph& graph, const KeyframeImages& images,
               const OtherEdges& others);

  JointState start() const;

  /// Measures the scales of the residuals on a level, and from them the weights of the priors and of the
  /// physical edges. All stay fixed until it is called again.
  Linearisation settle(int level, Part part, const JointState& state);
  /// Measures those weights again.
  void reweigh(const Linearisation& at);
  /// Adds the pairs that were held out, as they are at the same state.
  void admit(const DensePairs::Linearisation& held_out, Linearisation& at);

  Linearisation linearise(const JointState& state) { return {state, pairs_.linearise(part_, state)}; }
  double cost(const Linearisation& at, const Linearisation& counted);
  std::optional<Proposal<JointState>> propose(const JointState& state, const Linearisation& at,
                                              double damping, double length);

  /// The start, moved only as far as the physical edges bend the graph.
  JointState without_images(const Linearisation& at) const;

  /// Fills in the uncertainties and the change of size.
  void describe(const Linearisation& at, Adjustment& adjustment);

 private:
  SensorSystem system_at(const Linearisation& at);
  double size_change(const SensorSystem& system, const JointState& state) const;

  DensePairs& pairs_;
  const PoseGraph& graph_;
  const KeyframeImages& images_;
  const OtherEdges& others_;
  PoseGraph weighted_;  ///< All edges, on the scale of the images.
  TermPrior prior_;
  Part part_ = Part::kFitted;
};

}  // namespace reconstruct
