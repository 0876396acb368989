#pragma once

#include <vector>

#include "kernels/arguments.h"

// The whole of one alignment as plain data, so that a back end can iterate without its caller.
namespace reconstruct::kernels {

/// A Rigid in double precision.
using Motion = std::array<double, 12>;
using Twist = std::array<double, 6>;

struct SearchLevel {
  int iterations = 0;  ///< At most.
  /// A step that moves the scene by less than this, in metres, ends the level.
  double small_step = 0;
};

/// One of the fixed views that the target is aligned with.
struct SearchSource {
  Motion world_from_camera{};
  PairModel model;
  AlignmentSums sums{};  ///< Of the last pass.
};

struct SearchState {
  Motion target_from_world{};
  Motion world_from_initial{};   ///< A prior holds the target there,
  double prior_information = 0;  ///< with this 1/σ² in every direction.
  double photometric_weight = 0;
  double range = 0;  ///< Of the scene, m.
  int level = 0;     ///< Counts down, and is −1 at the end.
  int iteration = 0;
  Twist last_twist{};
  bool converged = false;
};

struct PoseSearch {
  SearchState state;
  std::vector<SearchSource> sources;
  std::vector<SearchLevel> levels;         ///< The finest first.
  std::vector<AlignmentProblem> problems;  ///< For each level, that of each source.
};

}  // namespace reconstruct::kernels
