// Linked once with the real CUDA back end and once with its build for Thrust's host system.

#include <nlohmann/json.hpp>

#include <cstdlib>

#include "io/results/trajectory_file.h"
#include "reconstruct/run.h"
#include "registration/align.h"
#include "support/support.h"
#include "tools/synth/folder.h"
#include "workspace/workspace.h"

namespace reconstruct::test {
namespace {

class Device : public testing::Test {
 protected:
  void SetUp() override {
    if (probe_.backend == nullptr) GTEST_SKIP() << probe_.obstacle;
  }

  const Backend& device() const { return *probe_.backend; }

  /// Odd and even sizes, then a frame without any depth.
  static void for_each_scene(const std::function<void(const Generated&, const Frame&)>& check) {
    for (const int width : {67, 157, 320}) {
      const Generated scene({.width = width});
      Frame frame = scene.frame(2);
      check(scene, frame);
      frame.inverse_depth = Plane(frame.grey.width, frame.grey.height);
      check(scene, frame);
    }
  }

  RunRequest generated_request() const {
    write_tum_folder(folder_ / "in", SyntheticRecording({.frames = 90, .width = 200}));
    return {.dataset = folder_ / "in", .output = folder_ / "out", .backend = "cuda"};
  }

  TempFolder folder_;
  kernels::CudaProbe probe_ = kernels::probe_cuda();
};

TEST_F(Device, FilterPyramidAndNormalsMatchTheCpu) {
  for_each_scene([&](const Generated& scene, const Frame& frame) {
    const Pyramid expected = build_pyramid(frame, scene.sensor);
    const Pyramid actual = build_pyramid(frame, scene.sensor, device());
    for (size_t level = 0; level < expected.size(); ++level) {
      EXPECT_TRUE(planes_near(expected[level].intensity, actual[level].intensity));
      EXPECT_TRUE(planes_near(expected[level].depth.inverse_depth, actual[level].depth.inverse_depth));
      EXPECT_TRUE(planes_near(expected[level].depth.filtered().inverse_depth,
                              actual[level].depth.filtered().inverse_depth));
      for (size_t axis = 0; axis < 3; ++axis)
        EXPECT_TRUE(planes_near(expected[level].depth.normals().planes[axis],
                                actual[level].depth.normals().planes[axis]));
    }
  });
}

TEST_F(Device, SamplesAndReductionMatchTheCpuAndRepeatExactly) {
  for_each_scene([&](const Generated& scene, const Frame& frame) {
    const auto system_on = [&](const Backend& backend) {
      return linearise_pair(View(build_pyramid(frame, scene.sensor, backend), 10000),
                            build_pyramid(scene.frame(0), scene.sensor, backend), 0,
                            scene.target_from_source(0, 1));
    };
    const PairSystem expected = system_on(cpu_backend());
    const PairSystem actual = system_on(device());
    EXPECT_NEAR(actual.fit.overlap, expected.fit.overlap, 2e-3);
    EXPECT_TRUE(actual.geometric.hessian.isApprox(expected.geometric.hessian, 2e-3));
    EXPECT_TRUE(actual.geometric.gradient.isApprox(expected.geometric.gradient, 2e-3));
    EXPECT_TRUE(actual.photometric.hessian.isApprox(expected.photometric.hessian, 2e-3));
    EXPECT_TRUE(actual.photometric.gradient.isApprox(expected.photometric.gradient, 2e-3));
    EXPECT_EQ(system_on(device()).combined(1).hessian, actual.combined(1).hessian);
  });
}

TEST_F(Device, AWholeAlignmentMatchesTheCpuAndRepeatsExactly) {
  const Generated scene({.width = 157});
  const auto align_on = [&](const Backend& backend) {
    const View first(build_pyramid(scene.frame(0), scene.sensor, backend), 10000);
    const View second(build_pyramid(scene.frame(6), scene.sensor, backend), 4000);
    const std::array sources{PosedView{&first}, PosedView{&second, scene.target_from_source(0, 6)}};
    return align(sources, build_pyramid(scene.frame(3), scene.sensor, backend), Pose::Identity(),
                 Guess::kRough, {});
  };
  const Alignment expected = align_on(cpu_backend());
  const Alignment actual = align_on(device());
  EXPECT_TRUE(actual.converged);
  EXPECT_TRUE(poses_near(actual.world_from_target, scene.target_from_source(0, 3), 2e-3));
  EXPECT_TRUE(poses_near(actual.world_from_target, expected.world_from_target, 1e-4));
  EXPECT_TRUE(actual.information.isApprox(expected.information, 0.02));
  EXPECT_EQ(align_on(device()).world_from_target.matrix(), actual.world_from_target.matrix());
}

TEST_F(Device, FusionMatchesTheCpuAndRepeatsExactly) {
  for_each_scene([&](const Generated& scene, const Frame& frame) {
    const auto fused_on = [&](const Backend& backend) {
      SurfelMap map(backend);
      map.fuse({{frame.inverse_depth, scene.sensor.camera, scene.sensor.depth_noise},
                frame.colour,
                scene.recording.world_from_camera(2)});
      map.insert(map.take());
      for (int i = 3; i < 40; i += 3) map.fuse(scene.posed(i));
      return to_cloud(map.take()).points;
    };
    const Points expected = fused_on(cpu_backend());
    const Points actual = fused_on(device());
    ASSERT_NEAR(actual.size(), expected.size(), 0.002 * expected.size() + 2);
    EXPECT_LT((centroid(actual) - centroid(expected)).norm(), 2e-3);
    EXPECT_EQ(fused_on(device()), actual);
  });
}

TEST_F(Device, AWholeReconstructionAgreesWithTheCpuToAMillimetre) {
  RunRequest request = generated_request();
  run(request);
  const Trajectory actual = read_trajectory(request.output / "trajectory.txt");
  request.backend = "cpu";
  request.output = folder_ / "on-cpu";
  run(request);
  const Trajectory expected = read_trajectory(request.output / "trajectory.txt");
  ASSERT_EQ(actual.size(), 90);
  for (size_t i = 0; i < actual.size(); ++i)
    EXPECT_TRUE(poses_near(actual[i].world_from_camera, expected.at(i).world_from_camera, 1e-3)) << i;
}

TEST_F(Device, AutoTakesTheFasterBackEndAndKeepsToIt) {
  RunRequest request = generated_request();
  request.backend = "auto";
  request.until = "preprocess";
  const fs::path file = request.output / "stages/backend.json";
  const auto used = [&] {
    run(request);
    const std::string log = read_file(request.output / "log.txt");
    return log.substr(log.rfind("back end: ") + 10);
  };
  const std::string first = used();
  auto choice = nlohmann::json::parse(read_file(file));
  const bool gpu_is_faster = choice.at("cuda_seconds") < choice.at("cpu_seconds");
  EXPECT_TRUE(first.starts_with(gpu_is_faster ? "cuda" : "cpu")) << first;
  choice["backend"] = gpu_is_faster ? "cpu" : "cuda";
  write_file(file, choice.dump());
  EXPECT_TRUE(used().starts_with(gpu_is_faster ? "cpu" : "cuda"));
  choice["gpu"] = "another";
  write_file(file, choice.dump());
  used();
  EXPECT_EQ(nlohmann::json::parse(read_file(file)).at("gpu"), device().hardware());
}

TEST_F(Device, RunningOutOfMemoryIsAClearErrorThatKeepsFinishedStages) {
  if (device().hardware() != "Thrust's host system")
    GTEST_SKIP() << "only the stand-in's memory can be limited";
  RunRequest request = generated_request();
  request.until = "submaps";
  run(request);
  request.until.clear();
  setenv("RECONSTRUCT_HOST_DEVICE_BYTES", "1000", 1);
  std::string message;
  try {
    run(request);
  } catch (const std::runtime_error& error) {
    message = error.what();
  }
  unsetenv("RECONSTRUCT_HOST_DEVICE_BYTES");
  EXPECT_TRUE(contains(message, "out of memory"));
  request.backend = "cpu";
  const RunResult resumed = run(request);
  EXPECT_TRUE(resumed.stages[2].cached);
  EXPECT_EQ(resumed.stages.back().posed_frames, 90);
}

}  // namespace
}  // namespace reconstruct::test
