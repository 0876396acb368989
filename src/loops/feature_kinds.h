#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "core/cloud.h"
#include "core/setting.h"
#include "loops/places.h"
#include "registration/matching.h"

namespace reconstruct {

/// One value of `loops.features`: how to describe a place, and how to align two descriptions.
struct FeatureKind {
  std::string_view name;
  Features (*describe)(const Place& place);
  std::optional<Pose> (*align)(const Matches& matches, double voxel);  ///< target_from_source
};

Words feature_kind_names();
const FeatureKind& feature_kind(std::string_view name);

/// For each set of features, at most `count` others that look like it, likeliest first. Every descriptor
/// votes for the set that holds its nearest eligible neighbour, found in one k-d forest over all of them.
std::vector<std::vector<int>> shortlist_by_votes(const std::vector<Features>& sets, size_t count,
                                                 const std::function<bool(int, int)>& eligible);

}  // namespace reconstruct
