#include "features/fpfh.h"

#include <open3d/pipelines/registration/Feature.h>

#include "core/open3d_bridge.h"
#include "core/statistics.h"

namespace reconstruct {

Features fpfh_features(const Cloud& cloud, double voxel, size_t count) {
  constexpr int kMaxNeighbours = 80;
  if (cloud.points.empty()) return {};
  const SerialOpenMp serial;
  const Eigen::MatrixXd histograms =
      open3d::pipelines::registration::ComputeFPFHFeature(
          to_open3d(cloud), open3d::geometry::KDTreeSearchParamHybrid(5 * voxel, kMaxNeighbours))
          ->data_;

  const Eigen::VectorXd ordinary = histograms.rowwise().mean();
  std::vector<std::pair<double, int>> scored;
  for (int i = 0; i < histograms.cols(); ++i) {
    if (histograms.col(i).sum() > 0) scored.emplace_back((histograms.col(i) - ordinary).squaredNorm(), i);
  }
  const std::vector<int> kept = best_of(scored, count);
  Features features{{}, histograms(Eigen::all, kept).transpose().cast<float>()};
  for (const int i : kept) features.points.push_back(cloud.points[i]);
  return features;
}

}  // namespace reconstruct
