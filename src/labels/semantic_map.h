#pragma once

#include <map>
#include <string>

#include "core/cloud.h"
#include "core/grid.h"
#include "labels/relevance.h"

namespace reconstruct {

/// The probability of each class at any point (Zhang 2024). Each cell of a grid has machines of its own for
/// the classes in it, which keeps fitting and asking local. Neighbours are blended, so the map is continuous.
struct SemanticMap {
  static constexpr float kBlend = 0.1F;  ///< How far a cell reaches into its neighbours, in cells.

  float cell_size = 1;                 ///< m
  std::map<int, std::string> classes;  ///< Their names, by label.
  std::map<Cell, std::vector<RelevanceMachine>> cells;

  /// The probability of each class near the point, by label. The remainder to 1 is the probability of no
  /// class, which is 1 beyond a cell's distance from any labelled surface.
  std::map<int, float> probabilities_at(const Eigen::Vector3f& point) const;

  /// The likeliest at each point, or kNoLabel.
  std::vector<int> labels_at(const Points& points) const;

  /// A row for each point, and a column for each of `classes`.
  Descriptors probabilities_at(const Points& points) const;

  /// The cells that contribute at a point, with weights that sum to 1.
  std::vector<std::pair<Cell, float>> cells_at(const Eigen::Vector3f& point) const;
};

}  // namespace reconstruct
