// The steps that fuse submaps, and give their surfels learned descriptors.
#include "core/log.h"
#include "io/results/feature_files.h"
#include "io/results/ply.h"
#include "methods/descriptors/fusion.h"
#include "pipeline/steps.h"

namespace reconstruct {
namespace {

struct SubmapsStep {
  static constexpr StepId kId{"submaps", 3};

  const Tracking& tracking;
  const SubmapOptions& options;
  const Machine& machine;

  std::vector<Submap> compute(const Draft& draft) const {
    const Frames& frames = tracking.frames;
    const Odometry& odometry = tracking.odometry;
    const std::vector<FramePose> poses = odometry.frame_poses(odometry.graph());
    std::vector<Submap> submaps = partition_into_submaps(odometry, frames, options);
    const auto pieces = map_in_turn(submaps.size(), [](size_t i) {
      return Piece{files::submap_surfels(i), {files::submap_surfels(i), files::submap_features(i)}};
    });
    draft.journal.complete("submaps", pieces, [&](size_t i) {
      std::vector<Surfel> surfels;
      append_finished(fuse_submap(submaps[i], odometry, poses, frames, *machine.backend), surfels);
      draft.files.write(files::submap_surfels(i), encode_surfels(surfels));
      draft.files.write(files::submap_features(i),
                        encode_features(describe_submap(submaps[i], odometry, frames)));
      return "written";
    });
    return submaps;
  }

  void finish(const std::vector<Submap>& submaps, Draft& draft) const {
    draft.files.write_record(files::kSubmaps, submaps);
    log::info("  {} submaps", submaps.size());
  }
};

struct DescriptorsStep {
  static constexpr StepId kId{"descriptors", 1};

  const Tracking& tracking;
  const Submaps& submaps;
  const DescriptorOptions& model;

  /// Returns the number of channels.
  int compute(const Draft& draft) const {
    const Odometry& odometry = tracking.odometry;
    const std::vector<FramePose> poses = odometry.frame_poses(odometry.graph());
    const DescriptorNetwork network = load_network(model);
    const auto pieces = map_in_turn(submaps.list().size(), [](size_t i) {
      return Piece{files::submap_descriptors(i), {files::submap_descriptors(i)}};
    });
    draft.journal.complete("descriptors", pieces, [&](size_t i) {
      const SurfelDescriptors descriptors =
          fuse_descriptors(submaps.cloud(i), submaps.list()[i], odometry, poses, tracking.frames, network);
      draft.files.write(files::submap_descriptors(i), encode_descriptors(descriptors));
      return "written";
    });
    return network.dimensions();
  }

  void finish(int channels, Draft& /*draft*/) const {
    log::info("  {} channels in {} submaps", channels, submaps.list().size());
  }
};

Submaps load_submaps(const StageFiles& stored, const Tracking& tracking) {
  return {stored, tracking.frames.sensor};
}

Submaps with_descriptors(Submaps submaps, const StageFiles& stored) {
  submaps.set_descriptors(stored);
  return submaps;
}

}  // namespace

Planned<Submaps> Steps::fuse_submaps(const Planned<Tracking>& odometry) const {
  return derive(load_submaps, plan_.add<SubmapsStep>(recording_, odometry, settings_.submaps, machine_),
                odometry);
}

Planned<Submaps> Steps::describe(const Planned<Tracking>& odometry, const Planned<Submaps>& submaps) const {
  if (!settings_.needs_descriptors()) return submaps;
  return derive(with_descriptors, submaps,
                plan_.add<DescriptorsStep>(recording_, odometry, submaps,
                                           given("descriptor model", settings_.descriptors)));
}

}  // namespace reconstruct
