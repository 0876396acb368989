#include "support/fingerprint.h"

#include <fmt/format.h>
#include <opencv2/core.hpp>

#include "core/opencv_view.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "pipeline/stored/stored.h"
#include "workspace/workspace.h"

namespace reconstruct::test {
namespace {

/// A few sums that move with the stage's output.
Eigen::Array3d fingerprint(const fs::path& workspace, const std::string& stage) {
  const Stored stored(workspace);
  Eigen::Array3d sums = Eigen::Array3d::Zero();
  const auto add_cloud = [&](const Cloud& cloud) {
    sums += Eigen::Array3d(cloud.points.size(), spread_radius(cloud.points), centroid(cloud.colours).sum());
  };
  if (stage == "preprocess") {
    const Frame frame = stored.frames().load(5, WithColour::kYes);
    return {cv::norm(as_mat(frame.inverse_depth)), cv::norm(as_mat(frame.colour)),
            stored.frames().sensor.scene_depth};
  }
  if (stage == "submaps") {
    for (size_t i = 0; i < stored.submaps().list().size(); ++i) add_cloud(stored.submaps().cloud(i));
  } else if (stage == "descriptors") {
    Submaps submaps = stored.submaps();
    submaps.set_descriptors(stored.stage(stage));
    const Descriptors values = submaps.descriptors(0).values;
    for (int i = 0; i < values.size(); ++i) sums[i % 3] += std::isnan(values(i)) ? 0 : std::abs(values(i));
  } else if (stage == "loops") {
    for (const Loop& loop : stored.loops())
      sums += Eigen::Array3d(1, loop.accepted() ? 1 : 0,
                             loop.accepted() ? displacement(loop.edge.source_from_target, 1) : 0);
  } else if (stage == "export") {
    for (const char* name : {"mesh.ply", "surfels.ply"}) add_cloud(read_ply_cloud(workspace / name));
  } else {
    for (const auto& [time, pose] : read_trajectory(stored.stage(stage).folder() / files::kTrajectory))
      sums += Eigen::Array3d(pose.translation().norm(), pose.translation().lpNorm<1>(), rotation_angle(pose));
  }
  return sums;
}

}  // namespace

std::string version_of(const fs::path& workspace, const std::string& stage) {
  std::vector<int> versions;
  for (const std::string& step : stage == "export" ? Words{"fuse", "mesh", "export"} : Words{stage})
    versions.push_back(read_manifest(stage_folder(workspace, step) / kManifest).value().key.algorithm);
  return fmt::format("{}", fmt::join(versions, "."));
}

void expect_fingerprint(const fs::path& workspace, const std::string& stage, const std::string& name,
                        double tolerance) {
  const Table recorded(RECONSTRUCT_SOURCE "/tests/release/fingerprints.txt");
  const Eigen::Array3d now = fingerprint(workspace, stage);
  size_t row = 0;
  while (row < recorded.size() && recorded.fields(row).front() != name) ++row;
  ASSERT_LT(row, recorded.size()) << fmt::format(
      "add this row to fingerprints.txt:\n{} {:.10g} {:.10g} {:.10g}", name, now[0], now[1], now[2]);
  for (int i = 0; i < 3; ++i)
    EXPECT_NEAR(now[i] / recorded.number(row, 1 + i), 1, tolerance)
        << name << " gives other results: raise its version";
}

}  // namespace reconstruct::test
