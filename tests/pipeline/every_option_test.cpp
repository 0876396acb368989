// A cache key that lacks an option would hand back a stale result, so each option is changed in turn.
#include "pipeline/inputs/settings.h"
#include "reconstruct/run.h"
#include "support/support.h"
#include "tools/synth/folder.h"
#include "workspace/workspace.h"

namespace reconstruct::test {
namespace {

struct OptionChange {
  std::string key;
  std::string value;  ///< A leading @ stands for the test's folder.
  /// Keys and values that hold before and after, where the option would do nothing without them.
  std::vector<std::pair<std::string, std::string>> given = {};
};

const std::vector<OptionChange> kOptionChanges{
    {"dataset.colour", "none"},
    {"dataset.device_poses", "false"},
    {"dataset.imu", "false"},
    {"dataset.masks", "@in/labels"},
    {"dataset.reference", "@in/groundtruth.txt"},
    {"input.intrinsics", "54,54,31.5,23.5"},
    {"input.colour_intrinsics", "54,54,31.5,23.5"},
    {"input.colour_from_depth", "0.01,0,0"},
    {"input.distortion", "0.02,0,0,0"},
    {"input.depth_scale", "4800"},
    {"input.depth_kind", "ray_length"},
    {"input.inverse_scale", "15000", {{"input.depth_kind", "inverse"}, {"calibration.sensor", "false"}}},
    {"input.mirrored", "none"},
    {"input.dots", "remove"},
    {"input.focal_length", "stated"},
    {"input.first_frame", "1"},
    {"input.last_frame", "13"},
    {"input.stride", "2"},
    {"input.strict", "true"},
    {"preprocess.max_pixels", "1000"},
    {"preprocess.min_depth", "1.2"},
    {"preprocess.max_depth", "2.5"},
    {"preprocess.depth_noise", "0.003"},
    {"preprocess.min_confidence", "2"},
    {"preprocess.filter", "false"},
    {"preprocess.follow", "object"},
    {"alignment.samples", "1000"},
    {"alignment.photometric_weight", "1"},
    {"odometry.method", "cvo"},
    {"odometry.rotation", "vanishing"},
    {"odometry.landmarks", "points,planes", {{"odometry.method", "landmarks"}}},
    {"odometry.sparse.solver", "rotation_first", {{"odometry.method", "sparse"}}},
    {"odometry.colour", "unregistered"},
    {"odometry.reference", "previous"},
    {"odometry.keyframe_overlap", "0.95"},
    {"odometry.keyframe_motion", "0.02"},
    {"odometry.sparse_start", "false"},
    {"calibration.sensor", "false"},
    {"calibration.movers", "false"},
    {"calibration.stereo", "true"},
    {"calibration.camera", "@camera.json"},
    {"submaps.frames", "2"},
    {"submaps.max_travel", "0.02"},
    {"submaps.min_overlap", "0.9"},
    {"descriptors.model", RECONSTRUCT_SOURCE "/tests/release/0.1.0/model.onnx"},
    {"loops.features", "learned"},
    {"loops.overlap_candidates", "0"},
    {"loops.lookalike_candidates", "0", {{"loops.overlap_candidates", "0"}}},
    {"loops.min_overlap", "0.9"},
    {"loops.checks", "overlap"},
    {"priors.path", "@in/groundtruth.txt"},
    {"optimize.tolerance", "0.0001"},
    {"optimize.planes", "true"},
    {"optimize.landmarks", "points,lines"},
    {"optimize.screening", "false"},
    {"labels.detections", "@boxes.txt"},
    {"labels.images", "@in/labels"},
    {"labels.mismatch_weight", "0.1", {{"labels.images", "@in/labels"}}},
    {"labels.mismatch_weight",
     "0.1",
     {{"labels.images", "@in/labels"}, {"odometry.method", "rkhs"}, {"refine.cost", "rkhs"}}},
    {"refine.cost", "rgb"},
    {"refine.submap_pairs", "0"},
    {"refine.keyframe_pairs", "0"},
    {"refine.frame_references", "0"},
    {"export.voxel", "0.08"},
    {"export.voxel_per_range", "0.05"},
    {"export.min_motion", "0"},
    {"export.crop", "-0.5,-9,-9,0.5,9,9"},
    {"export.crop", "-0.5,-9,-9,0.5,9,9", {{"export.tile_blocks", "100"}, {"labels.images", "@in/labels"}}},
    {"export.up", "1,0,0"},
    {"export.tolerance", "0.5"},
    {"export.max_triangles", "1000", {{"export.tolerance", "0.01"}}},
    {"export.finish", "false"},
    {"export.texture_size", "0"},
    {"export.tile_blocks", "100"},
    {"online.lock_step", "true"},
    {"online.loops", "false", {{"online.lock_step", "true"}}}};

/// Only other layouts have these, and they act through the dataset's digest, as `dataset.colour` does.
const Words kOptionsOfOtherLayouts{"dataset.depth", "dataset.stereo_calibration"};

TEST(EveryOption, HasAChangeToTry) {
  const Settings settings;
  for (const AnySetting* setting : settings.all()) {
    EXPECT_TRUE(std::ranges::count(kOptionChanges, setting->key(), &OptionChange::key) > 0 ||
                std::ranges::count(kOptionsOfOtherLayouts, setting->key()) > 0)
        << setting->key();
  }
}

class ChangedOption : public testing::TestWithParam<size_t> {
 protected:
  ChangedOption() {
    write_tum_folder(folder_ / "in",
                     SyntheticRecording({.frames = 16, .width = 64, .wrong_labels = 0.1, .imu = true}));
    folder_.write("boxes.txt", "1.0 10 10 40 40 cup 1\n");
    request_.options.set("submaps.frames", "4");
    request_.options.set("export.voxel_per_range", "0.03");
    request_.online = kOptionChanges[GetParam()].key.starts_with("online.");
  }

  void set(const std::string& key, const std::string& value) {
    request_.options.set(key, value.starts_with('@') ? (folder_ / value.substr(1)).string() : value);
  }

  /// The digest of every step's output. Online mapping notes its own times, so its poses stand for it.
  NamedValues run_in(const char* name) {
    request_.output = folder_ / name;
    NamedValues digests;
    for (const StageResult& stage : run(request_).stages) {
      const Manifest manifest = read_manifest(stage_folder(request_.output, stage.name) / kManifest).value();
      digests[stage.name] = stage.name == "online" ? manifest.files.at("trajectory.txt") : manifest.digest();
    }
    return digests;
  }

  TempFolder folder_;
  RunRequest request_{.dataset = folder_ / "in"};
};

TEST_P(ChangedOption, GivesAResumedRunTheBytesOfAColdOne) {
  const auto& [key, value, given] = kOptionChanges[GetParam()];
  for (const auto& [other, setting] : given) set(other, setting);
  run_in("resumed");
  fs::copy(folder_ / "resumed/camera.json", folder_ / "camera.json");
  set(key, value);
  EXPECT_EQ(run_in("resumed"), run_in("cold"));
}

INSTANTIATE_TEST_SUITE_P(EveryOption, ChangedOption, testing::Range<size_t>(0, kOptionChanges.size()),
                         [](const testing::TestParamInfo<size_t>& info) {
                           std::string name =
                               kOptionChanges[info.param].key + '_' + std::to_string(info.param);
                           std::ranges::replace(name, '.', '_');
                           return name;
                         });

}  // namespace
}  // namespace reconstruct::test
