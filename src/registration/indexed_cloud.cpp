#include "registration/indexed_cloud.h"

#include "core/statistics.h"

namespace reconstruct {
namespace {

std::vector<Correspondence> covered(const IndexedCloud& source, const IndexedCloud& target,
                                    const Pose& target_from_source, size_t probes = 1500) {
  return correspond(source, target, target_from_source,
                    {.probes = probes, .reach_in_voxels = 2, .min_normal_cosine = 0});
}

double covered_share(const IndexedCloud& source, const IndexedCloud& target, const Pose& target_from_source) {
  constexpr size_t kProbes = 400;  // They give a share to 2%.
  return share(covered(source, target, target_from_source, kProbes).size(),
               std::min(kProbes, source.cloud.points.size()));
}

}  // namespace

CloudPyramid build_cloud_pyramid(const Cloud& cloud, double voxel) {
  return {IndexedCloud(cloud, 2 * voxel), IndexedCloud(cloud, voxel), IndexedCloud(cloud, voxel / 3)};
}

std::vector<Correspondence> correspond(const IndexedCloud& source, const IndexedCloud& target,
                                       const Pose& target_from_source, const Pairing& rule) {
  const Eigen::Isometry3f motion = target_from_source.cast<float>();
  std::vector<int> indices(source.cloud.points.size());
  std::iota(indices.begin(), indices.end(), 0);
  std::vector<Correspondence> pairs;
  for (const int i : spread(indices, rule.probes)) {
    const Eigen::Vector3f point = motion * source.cloud.points[i];
    const Neighbour found = target.index.nearest_within(point, rule.reach_in_voxels * target.voxel);
    if (found && target.cloud.normals[found.index].dot(motion.linear() * source.cloud.normals[i]) >
                     rule.min_normal_cosine) {
      pairs.push_back({point, i, found.index, class_affinity(source.cloud, i, target.cloud, found.index)});
    }
  }
  return pairs;
}

double cloud_overlap(const IndexedCloud& source, const IndexedCloud& target, const Pose& target_from_source) {
  return std::max(covered_share(source, target, target_from_source),
                  covered_share(target, source, target_from_source.inverse()));
}

std::optional<double> colour_correlation(const IndexedCloud& source, const IndexedCloud& target,
                                         const Pose& target_from_source) {
  constexpr double kMinContrast = 0.06;
  std::vector<double> of_source;
  std::vector<double> of_target;
  for (const Correspondence& pair : covered(source, target, target_from_source)) {
    of_source.push_back(source.cloud.colours[pair.source].mean());
    of_target.push_back(target.cloud.colours[pair.target].mean());
  }
  const auto is_plain = [](const std::vector<double>& brightness) {
    return quantile(brightness, 0.9) - quantile(brightness, 0.1) < kMinContrast;
  };
  // No photograph is as even as the grey of a surface that none showed.
  const auto is_unseen = [](const std::vector<double>& brightness) {
    return quantile(brightness, 0.9) == quantile(brightness, 0.1);
  };
  if ((is_plain(of_source) && is_plain(of_target)) || is_unseen(of_source) || is_unseen(of_target))
    return std::nullopt;
  return correlation(of_source, of_target);
}

double descriptor_correlation(const IndexedCloud& source, const IndexedCloud& target,
                              const Pose& target_from_source) {
  std::vector<int> in_source;
  std::vector<int> in_target;
  for (const Correspondence& pair : covered(source, target, target_from_source)) {
    if (source.cloud.descriptors.row(pair.source).hasNaN() ||
        target.cloud.descriptors.row(pair.target).hasNaN())
      continue;
    in_source.push_back(pair.source);
    in_target.push_back(pair.target);
  }
  if (in_source.empty()) return 0;
  const auto centred = [](const Descriptors& rows) -> Descriptors {
    return rows.rowwise() - rows.colwise().mean();
  };
  const Descriptors first = centred(source.cloud.descriptors(in_source, Eigen::all));
  const Descriptors second = centred(target.cloud.descriptors(in_target, Eigen::all));
  return share(first.cwiseProduct(second).sum(), first.norm() * second.norm());
}

}  // namespace reconstruct
