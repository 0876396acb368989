// The released workspaces are too small and clean for most of the method to act on them. These recordings
// give every step work to do, and the tests first check that it did.
#include <fmt/format.h>

#include "calibration/corrections.h"
#include "pipeline/stored/stored.h"
#include "reconstruct/run.h"
#include "support/fingerprint.h"
#include "support/support.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

class VersionGuard : public testing::Test, public OnEachInstructionSet {
 protected:
  /// Returns the ATE after each stage that has one.
  std::map<std::string, double> run_on(const SynthOptions& scene) const {
    write_tum_folder(folder_ / "in", SyntheticRecording(scene));
    RunRequest request{.dataset = folder_ / "in", .output = output_};
    request.options.set("export.voxel_per_range", "0.02");
    request.options.set("export.tile_blocks", "800");
    std::map<std::string, double> errors;
    for (const StageResult& stage : run(request).stages) {
      if (stage.ate) errors[stage.name] = *stage.ate;
    }
    return errors;
  }

  Corrections corrections() const {
    return Stored(output_).stage("odometry").read_record<Corrections>(files::kCorrections);
  }

  /// A stage's input is what the stages before it made, so its row is named by their versions too.
  void expect_recorded(const std::string& scene) const {
    std::string versions;
    for (const auto& [stage, tolerance] : {std::pair("preprocess", 1e-5),
                                           {"odometry", 1e-3},
                                           {"submaps", 1e-2},
                                           {"loops", 0.15},  // Rounding decides which pairs are tried.
                                           {"optimize", 1e-3},
                                           {"refine", 1e-3},
                                           {"export", 1e-2}}) {
      versions += (versions.empty() ? "" : "-") + version_of(output_, stage);
      expect_fingerprint(output_, stage, fmt::format("{}/{}/{}", scene, stage, versions), tolerance);
    }
  }

  TempFolder folder_;
  fs::path output_ = folder_ / "out";
};

INSTANTIATE_TEST_SUITE_P(Release, VersionGuard, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()));

TEST_P(VersionGuard, WithASensorToCalibrate) {
  run_on({.frames = 100, .width = 160, .faults = {.readout = 0.02, .lag = 0.012, .depth_bend = 0.04}});
  for (const int term : {kernels::kLag, kernels::kColourDown, kernels::kBendX})
    EXPECT_NE(corrections().terms[term], 0);
  EXPECT_GT(std::ranges::count_if(Stored(output_).loops(), &Loop::accepted), 0);
  EXPECT_GT(Stored(output_)
                .stage("fuse")
                .read_record<std::vector<FusedPart>>(files::kFusedParts)
                .at(0)
                .tiles.size(),
            1);
  expect_recorded("faulty");
}

TEST_P(VersionGuard, WithSomeoneInTheViewAndDriftToRemove) {
  const auto errors = run_on({.frames = 90, .width = 160, .faults = {.walkers = 1}});
  EXPECT_FALSE(corrections().movers.masks.empty());
  EXPECT_LT(errors.at("optimize"), errors.at("odometry"));
  EXPECT_LT(errors.at("refine"), 0.9 * errors.at("optimize"));
  expect_recorded("walker");
}

}  // namespace
}  // namespace reconstruct::test
