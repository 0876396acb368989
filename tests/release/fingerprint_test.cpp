#include <fmt/format.h>
#include <hwy/targets.h>
#include <opencv2/core.hpp>

#include "core/opencv_view.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "pipeline/manifest.h"
#include "pipeline/stored.h"
#include "release/released.h"

namespace reconstruct::test {
namespace {

struct Pinned {
  std::string workspace;
  std::string stage;
  /// Relative. Vector code rounds differently on each instruction set; the graph's solver has none.
  double tolerance;
  Words option;  ///< A key and its value, if any.
};

const std::vector<Pinned> kPinned{{"plain", "preprocess", 1e-5},
                                  {"plain", "odometry", 1e-3},
                                  {"plain", "odometry", 1e-3, {"odometry.method", "cvo"}},
                                  {"plain", "odometry", 1e-2, {"odometry.method", "sparse"}},
                                  {"plain", "submaps", 2e-3},
                                  {"methods", "descriptors", 1e-3},
                                  {"plain", "loops", 2e-3},
                                  {"methods", "loops", 2e-3},
                                  {"plain", "optimize", 1e-7},
                                  {"methods", "optimize", 1e-6},
                                  {"plain", "refine", 2e-4},
                                  {"methods", "refine", 2e-4},
                                  {"plain", "refine", 2e-4, {"refine.cost", "rkhs"}},
                                  {"plain", "export", 2e-3}};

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

/// Once on each instruction set, which shows that the tolerances hold on other processors.
class Fingerprints : public Released, public testing::WithParamInterface<int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam() | HWY_STATIC_TARGET); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

INSTANTIATE_TEST_SUITE_P(Release, Fingerprints, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()));

/// Each stage is run alone on the released output of those before it, so its input never changes.
TEST_P(Fingerprints, AStageThatGivesOtherResultsHasAnotherVersion) {
  const Table recorded(RECONSTRUCT_SOURCE "/tests/release/fingerprints.txt");
  for (const auto& [workspace, stage, tolerance, option] : kPinned) {
    RunRequest request = request_for(workspace);
    request.only = stage;
    if (!option.empty()) request.options.set(option[0], option[1]);
    run(request);
    const int version =
        read_manifest(request.output / "stages" / stage / "manifest.json").value().key.algorithm;
    const std::string name = fmt::format("{}/{}/{}", option.empty() ? workspace : option[1], stage, version);
    const Eigen::Array3d now = fingerprint(request.output, stage);

    size_t row = 0;
    while (row < recorded.size() && recorded.fields(row).front() != name) ++row;
    if (row == recorded.size()) {
      ADD_FAILURE() << fmt::format("add this row to fingerprints.txt:\n{} {:.10g} {:.10g} {:.10g}", name,
                                   now[0], now[1], now[2]);
      continue;
    }
    for (int i = 0; i < 3; ++i)
      EXPECT_NEAR(now[i] / recorded.number(row, 1 + i), 1, tolerance)
          << name << " gives other results: raise its version";
  }
}

}  // namespace
}  // namespace reconstruct::test
