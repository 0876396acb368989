#pragma once

#include <functional>

#include "fusion/submap.h"
#include "registration/indexed_cloud.h"

namespace reconstruct {

/// What loop closure knows of a submap, in the frame of its anchor.
struct Place {
  Submap submap;
  IndexedCloud surface;
  Features sift;
  Features extra;  ///< For a FeatureKind whose features are made with the submap, like SIFT.
};

/// The rim of a place lies about this many spread radii from its centre.
inline constexpr double kRimInRadii = 1.5;

/// How far apart the centres of two overlapping places can be, given their spread radii.
inline double overlap_reach(double radius, double other_radius) {
  return kRimInRadii * (radius + other_radius);
}

/// The overlap of two places, with their anchors posed as in `graph`.
double overlap_in(const PoseGraph& graph, const Place& source, const Place& target);

/// For each place, the earlier ones of its component that `graph` puts in overlap with it: at most `count`,
/// most overlap first. Only the nearest are measured, so the cost per place is bounded.
std::vector<std::vector<int>> overlapping_places(const std::vector<Place>& places, const PoseGraph& graph,
                                                 double min_overlap, size_t count);

}  // namespace reconstruct
