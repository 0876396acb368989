#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "core/cache.h"
#include "core/cloud.h"
#include "core/setting.h"
#include "loops/places.h"
#include "registration/matching.h"

namespace reconstruct {

/// The seam for loop features: how to describe a place, and how to align two descriptions.
struct FeatureKind {
  std::string_view name;
  Features (*describe)(const PlaceContent& place);
  std::optional<Pose> (*align)(const Matches& matches, double voxel);  ///< target_from_source
  /// In place of `align`, for a kind that needs more than matches.
  std::optional<Pose> (*align_places)(const PlaceContent& source, const PlaceContent& target) = nullptr;
};

/// SIFT with RANSAC, and FPFH with Fast Global Registration.
extern const FeatureKind kSiftFeatures;
extern const FeatureKind kFpfhFeatures;

/// FPFH at twice the voxel. That takes a quarter of the time, but blurs the furniture that tells places
/// apart.
extern const FeatureKind kCoarseFpfhFeatures;

/// How far apart two matched points may lie, in voxels of the clouds that they come from.
inline constexpr double kInlierVoxels = 1.4;

/// For each set of features, returns at most `count` other sets that look like it, the likeliest first. Every
/// descriptor votes for the set that holds its nearest eligible neighbour, found in one k-d forest over all
/// sets. Beyond 128 MB of descriptors, the forest holds an even sample of each. If `asks` is given, only the
/// sets that it accepts vote, and the forest holds only the others.
std::vector<std::vector<int>> shortlist_by_votes(size_t sets, const Cache<Features>& features, size_t count,
                                                 const std::function<bool(int, int)>& eligible,
                                                 const std::function<bool(int)>& asks = {});

}  // namespace reconstruct
