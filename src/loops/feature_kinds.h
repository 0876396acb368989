#pragma once

#include <optional>
#include <string_view>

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

}  // namespace reconstruct
