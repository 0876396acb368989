#include "core/log.h"
#include "io/trajectory_file.h"
#include "odometry/track_sequence.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"
#include "reconstruct/error.h"

namespace reconstruct {
namespace {

void warn_about(TrackingStatus status, std::string_view consequence, const Odometry& odometry,
                const Stored& stored, StageContext& context) {
  const auto& frames = odometry.frames();
  const auto has_status = [&](const TrackedFrame& frame) { return frame.status == status; };
  const auto first = std::find_if(frames.begin(), frames.end(), has_status);
  if (first == frames.end()) return;
  context.warnings.push_back(fmt::format("{} of {} frames, the first at time {}, {}",
                                         std::count_if(first, frames.end(), has_status), frames.size(),
                                         stored.times()[first - frames.begin()], consequence));
}

void run(StageContext& context) {
  const Stored stored(context.workspace, context.backend);
  const Odometry odometry =
      track_sequence(stored.frames(), context.settings.odometry, context.settings.alignment);
  if (odometry.keyframes().empty()) {
    throw ReconstructionError(
        "no two frames could be aligned; check the intrinsics and the depth scale, or lower --stride");
  }
  write_record(context.output / files::kOdometry, odometry.frames());
  write_tum_trajectory(context.output / files::kTrajectory,
                       stored.trajectory(odometry.frame_poses(odometry.graph())));

  log::info("  {} keyframes in {} segment(s)", odometry.keyframes().size(), odometry.segment_count());
  warn_about(TrackingStatus::kLost, "were lost and have no pose", odometry, stored, context);
  warn_about(TrackingStatus::kUnconstrained,
             "are unconstrained: they show too little shape and texture, so the path may slide there",
             odometry, stored, context);
}

}  // namespace

Stage odometry_stage() { return {"odometry", 1, {"alignment", "odometry"}, {"preprocess"}, run}; }

}  // namespace reconstruct
