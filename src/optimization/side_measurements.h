#pragma once

#include "optimization/solver.h"

namespace reconstruct {

/// Measurements that tie a graph's nodes to unknowns of their own, such as landmarks.
class SideMeasurements {
 public:
  virtual ~SideMeasurements() = default;

  virtual size_t size() const = 0;
  /// Adds one measurement's residual, and its unknowns, which the solver then changes in place.
  virtual void add_to(ceres::Problem& problem, std::vector<PoseParameters>& nodes, size_t index) = 0;
  /// How far the graph is from one measurement, in units of its noise.
  virtual double error(const PoseGraph& graph, size_t index) const = 0;
};

/// Side measurements as they stand at a solution, so that the joint adjustment can hold them too. Each
/// unknown of their own is a node, and each measurement an edge from it to a keyframe.
struct Landmarks {
  std::vector<Pose> world_from_node;  ///< The edges' sources count these.
  std::vector<PoseEdge> edges;        ///< On the scale of the graph's own.
};

/// Solves the edges and the measurements together, and returns the weight that the edges were given.
///
/// The edges' information counts every pixel as independent, and so overstates their accuracy by a factor
/// that depends on the sensor and the scene. It is found by cross-validation: the weight is that with which
/// the even measurements best predict the odd ones, and the other way round. Measurements with smooth errors
/// of their own predict each other a little better too, so a weight under 1 needs a clear gain. It must also
/// leave the surfaces that each edge aligned within `max_gap` metres of each other, as no drift is that
/// steep.
double solve_with(SideMeasurements& measurements, double max_gap, PoseGraph& graph);

/// Replaces each edge's measurement with the relative pose of its ends, so that a later solve keeps these
/// poses.
void settle_edges(PoseGraph& graph);

}  // namespace reconstruct
