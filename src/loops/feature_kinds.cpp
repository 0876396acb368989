#include "loops/feature_kinds.h"

#include "core/setting.h"
#include "registration/matching.h"
#include "registration/open3d_adapter.h"

namespace reconstruct {
namespace {

constexpr double kInlierVoxels = 1.4;
constexpr double kFpfhVoxels = 2;  // Its cost grows with the number of points, so it takes a coarser cloud.

Features describe_by_sift(const Place& place) { return place.sift; }

std::optional<Pose> align_by_sift(const Matches& matches, double voxel) {
  return align_by_ransac(matches, kInlierVoxels * voxel);
}

Features describe_by_fpfh(const Place& place) {
  constexpr size_t kMaxFeatures = 600;
  const double voxel = kFpfhVoxels * place.surface.voxel;
  return fpfh_features(voxel_downsample(place.surface.cloud, voxel), voxel, kMaxFeatures);
}

std::optional<Pose> align_by_fpfh(const Matches& matches, double voxel) {
  return align_by_fgr(matches, kFpfhVoxels * kInlierVoxels * voxel);
}

Features describe_by_network(const Place& place) { return place.key_surfels; }

std::optional<Pose> align_key_surfels(const Matches& matches, double voxel) {
  return align_by_fgr(matches, kInlierVoxels * voxel);
}

constexpr std::array kKinds{FeatureKind{"sift", describe_by_sift, align_by_sift},
                            FeatureKind{"fpfh", describe_by_fpfh, align_by_fpfh},
                            FeatureKind{"learned", describe_by_network, align_key_surfels}};

}  // namespace

Words feature_kind_names() { return names_in(kKinds); }

const FeatureKind& feature_kind(std::string_view name) { return find_named(kKinds, name); }

}  // namespace reconstruct
