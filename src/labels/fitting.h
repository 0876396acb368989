#pragma once

#include <unordered_map>

#include "labels/semantic_map.h"
#include "labels/votes.h"

namespace reconstruct {

/// The labels in a cube.
struct PooledLabels {
  Eigen::Vector3f sum = Eigen::Vector3f::Zero();  ///< Of the positions, each times its trust.
  VoteTally tally;
  float side = 0;  ///< m

  Eigen::Vector3f centre() const { return sum / tally.total(); }
};

/// The confidence in each tally's winner, from 0 without a vote to 1. A narrow lead gives little, so the map
/// can overrule it by its neighbours.
std::vector<float> trust_in(const std::vector<VoteTally>& tallies);

/// Gathers labelled points in voxels, so that they need not all be in memory, and fits the map to them.
class SemanticFit {
 public:
  explicit SemanticFit(double scene_depth);

  /// kNoLabel counts against every class.
  void add(const Eigen::Vector3f& point, int label, float trust = 1);

  /// `classes` must name every label that was added.
  SemanticMap fit(std::map<int, std::string> classes) const;

 private:
  float cell_size_;
  std::unordered_map<Cell, PooledLabels, CellHash> voxels_;
};

}  // namespace reconstruct
