#pragma once

#include <functional>

#include "fusion/submap.h"
#include "registration/indexed_cloud.h"

namespace reconstruct {

/// The bulky data of a submap, in the frame of its anchor. It is cached, and loaded again when needed.
struct PlaceContent {
  IndexedCloud surface;
  Features sift;
  Features extra;  ///< For a FeatureKind whose features are made with the submap, like SIFT.
};

/// What loop closure knows of a submap. Its content may have to be read again each time.
struct Place {
  using Reader = std::function<std::shared_ptr<const PlaceContent>()>;

  Place() = default;
  Place(Submap own, Reader reader);
  /// Keeps the content in memory.
  Place(Submap own, PlaceContent held)
      : Place(std::move(own),
              [kept = std::make_shared<const PlaceContent>(std::move(held))] { return kept; }) {}

  std::shared_ptr<const IndexedCloud> surface() const {
    const auto all = content();
    return {all, &all->surface};
  }

  Submap submap;
  Reader content;
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();  ///< Of the surface,
  double radius = 0;                                 ///< and its spread about that, m.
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
/// most overlap first. Only the nearest are measured, so the cost per place is bounded. If `asks` is given,
/// the places that it refuses get none.
std::vector<std::vector<int>> overlapping_places(const std::vector<Place>& places, const PoseGraph& graph,
                                                 double min_overlap, size_t count,
                                                 const std::function<bool(int)>& asks = {});

}  // namespace reconstruct
