#pragma once

#include <functional>
#include <limits>

#include "core/pose_graph.h"

namespace ceres {
class Problem;
}

namespace reconstruct {

/// x, y, z, then the quaternion's x, y, z, w.
using PoseParameters = Eigen::Matrix<double, 7, 1>;

/// Adds residuals beside those of the edges.
using ExtraResiduals = std::function<void(ceres::Problem& problem, std::vector<PoseParameters>& nodes)>;

/// A line-process strength μ that makes an edge plain least squares.
inline constexpr double kTrusted = std::numeric_limits<double>::infinity();

/// rᵀΩr of every edge at the graph's poses.
std::vector<double> squared_errors(const PoseGraph& graph);

/// The best l in l·rᵀΩr + μ(√l − 1)². Putting it back gives the Geman-McClure loss.
double line_process_weight(double squared_error, double strength);

/// Minimises the sum of that loss, with one strength per edge; 0 leaves an edge out. The lowest node of each
/// component stays fixed.
void solve_graph(PoseGraph& graph, const std::vector<double>& strengths, int max_iterations,
                 const ExtraResiduals& extra = {});

}  // namespace reconstruct
