#pragma once

#include "core/pose_graph.h"

namespace reconstruct {

enum class CycleVerdict {
  kUntested,  ///< No short cycle runs through it.
  kSupported,
  kContradicted,
};

/// The cycle test. For each edge, it tells whether the edge closes a short, consistent cycle with the trusted
/// edges and at most one other loop. A true loop has neighbours that agree with it, and a false one seldom
/// has. The tolerance is estimated from the cycles, most of which must be true. Trusted edges always pass.
std::vector<CycleVerdict> check_cycles(const PoseGraph& graph);

}  // namespace reconstruct
