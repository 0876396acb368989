#include <nlohmann/json.hpp>

#include "core/statistics.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "reconstruct/run.h"
#include "support/support.h"
#include "tools/eval/surface_error.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

class FaultySensor : public testing::Test {
 protected:
  void generate(const SensorFaults& faults, double noise = 1) {
    write_tum_folder(request_.dataset,
                     SyntheticRecording({.frames = 104, .width = 240, .noise = noise, .faults = faults}));
  }

  double ate() { return run(request_).stages.back().ate.value(); }
  nlohmann::json summary() const {
    return nlohmann::json::parse(read_file(request_.output / "summary.json"));
  }
  double found(const char* key) const { return summary()["calibration"][key]; }
  /// Over that of the truth.
  double size_of_path() const {
    const auto radius_in = [&](const fs::path& file) {
      Points positions;
      for (const auto& [time, pose] : read_tum_trajectory(file))
        positions.emplace_back(pose.translation().cast<float>());
      return spread_radius(positions);
    };
    return radius_in(request_.output / "stages/refine/trajectory.txt") /
           radius_in(request_.dataset / "groundtruth.txt");
  }

  static constexpr double kFocal = 525.0 * 240 / 640;
  TempFolder folder_;
  RunRequest request_{.dataset = folder_ / "in", .output = folder_ / "out", .until = "refine"};
};

TEST_F(FaultySensor, APerfectOneIsLeftAlone) {
  for (const double noise : {0, 1}) {
    generate({}, noise);
    EXPECT_LT(ate(), 0.001);
    EXPECT_EQ(summary()["calibration"]["fitted"].size(), 0);
    EXPECT_EQ(summary()["moving"]["frames"], 0);
  }
}

TEST_F(FaultySensor, AWrongFocalLengthIsFoundAndTheNextRunCanStartFromIt) {
  generate({});
  request_.options.set("input.intrinsics", "207,207,119.5,89.5");
  const RunResult result = run(request_);
  EXPECT_LT(result.stages.back().ate.value(), 0.002);
  EXPECT_TRUE(contains(result.warnings.at(0), "focal length"));
  EXPECT_NEAR(found("fx") / kFocal, 1, 0.005);

  request_.options.set("calibration.sensor", "false");
  EXPECT_GT(ate(), 0.01);
}

TEST_F(FaultySensor, ALensIsFoundAndTheRoomKeepsItsSize) {
  generate({.radial = 0.04});
  EXPECT_LT(ate(), 0.002);
  EXPECT_NEAR(found("k1"), 0.04, 0.005);
  EXPECT_NEAR(found("fx") / kFocal, 1, 0.002);
  EXPECT_NEAR(size_of_path(), 1, 0.003);
  EXPECT_TRUE(contains(summary()["warnings"].dump(), "% smaller than the stated sensor would"));
}

TEST_F(FaultySensor, AnOffsetOfInverseDepthIsFoundButForTheScaleAtTheWorkingRange) {
  generate({.depth_offset = 0.015});
  ate();
  EXPECT_NEAR(found("inverse_depth_offset"), -0.015,
              2 * summary()["calibration"]["sigma"]["inverse_depth_offset"].get<double>());
  EXPECT_NEAR(size_of_path(), 1 - 0.015 * found("median_depth"), 0.003);
}

TEST_F(FaultySensor, TheIntervalsOfThePosesHoldTheTruthAndAreNotThreeTimesTooWide) {
  request_.until.clear();
  std::vector<double> errors;  // In units of their 95% intervals.
  for (const auto& [sensor, faults] : {std::pair("kinect", SensorFaults{.readout = 0.02}),
                                       {"stereo", {.vignette = 0.3}},
                                       {"time-of-flight", {.radial = -0.03}}}) {
    const SyntheticRecording take({.frames = 104, .width = 200, .faults = faults, .sensor = sensor});
    write_tum_folder(request_.dataset, take);
    run(request_);
    const Table sigmas(request_.output / "uncertainty.txt");
    const Trajectory path = read_tum_trajectory(request_.output / "trajectory.txt");
    ASSERT_EQ(sigmas.size(), take.size());
    for (int frame = 1; frame < take.size(); ++frame) {
      const Pose& pose = path[frame].world_from_camera;
      Vector6 error = log_se3(pose * take.world_from_camera(frame).inverse());
      error.head<3>() = pose.translation() - take.world_from_camera(frame).translation();
      for (int axis = 0; axis < 6; ++axis)
        errors.push_back(std::abs(error[axis]) / (1.96 * sigmas.number(frame, 1 + axis)));
    }
  }
  EXPECT_LT(quantile(errors, 0.9), 1);
  EXPECT_GT(quantile(errors, 0.95), 1 / 3.0);
}

TEST_F(FaultySensor, ACameraFileServesWhereNothingIsFitted) {
  generate({.depth_bend = 0.04});
  const double fitted = ate();
  EXPECT_LT(fitted, 0.003);
  const fs::path file =
      folder_.write("kept.json", read_file(request_.output / "stages/odometry/camera.json"));
  request_.options.set("calibration.sensor", "false");
  EXPECT_GT(ate(), 3 * fitted);
  request_.options.set("calibration.camera", file.string());
  EXPECT_LT(ate(), 0.003);
}

TEST_F(FaultySensor, RollingShutterUnderFastRotationIsFound) {
  generate({.readout = 0.03, .blur = 0.01});
  const double calibrated = ate();
  EXPECT_NEAR(found("colour_readout_down"), 0.03, 0.005);
  EXPECT_NEAR(found("depth_readout_down"), 0.03, 0.005);
  request_.options.set("calibration.sensor", "false");
  EXPECT_LT(calibrated, ate() / 3);
}

TEST_F(FaultySensor, LateColourIsFound) {
  generate({.lag = 2 / 30.0});
  EXPECT_LT(ate(), 0.003);
  EXPECT_NEAR(found("colour_lag"), 2 / 30.0, 0.005);
}

TEST_F(FaultySensor, AnOffsetColourCameraIsFound) {
  generate({.baseline = 0.025, .colour_zoom = 1.08});
  EXPECT_LT(ate(), 0.005);
  EXPECT_NEAR(found("baseline_x"), 0.025, 0.005);
  EXPECT_NEAR(found("depth_zoom"), 0.08, 0.01);
}

TEST_F(FaultySensor, TheNoiseCurveFollowsTheSensor) {
  request_.until = "odometry";
  const auto sigma_at_two_metres = [&](double noise) {
    generate({}, noise);
    run(request_);
    const std::array<double, 3> curve = summary()["calibration"]["depth_sigma"];
    return curve[0] + 2 * curve[1] + 4 * curve[2];
  };
  EXPECT_NEAR(sigma_at_two_metres(8) / sigma_at_two_metres(4), 2, 0.6);
}

TEST_F(FaultySensor, AWalkerIsLeftOutOfPathAndModel) {
  write_tum_folder(request_.dataset,
                   SyntheticRecording({.frames = 300, .width = 200, .faults = {.walkers = 1}}));
  request_.until.clear();
  EXPECT_LT(ate(), 0.01);
  EXPECT_NEAR(summary()["moving"]["share"].get<double>(), 0.35, 0.15);
  const SurfaceError error = surface_error(read_ply_cloud(request_.dataset / "surface.ply"),
                                           read_ply_surface(request_.output / "mesh.ply"), 0.05);
  EXPECT_GT(error.precision, 0.995);
  EXPECT_GT(error.recall, 0.7);
}

}  // namespace
}  // namespace reconstruct::test
