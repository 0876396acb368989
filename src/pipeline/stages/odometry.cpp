#include "core/log.h"
#include "io/results/trajectory_file.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"
#include "reconstruct/error.h"
#include "tracking/colour_check.h"
#include "tracking/tracker.h"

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

AlignmentOptions check_colour(const Stored& stored, StageContext& context) {
  const std::string& stated = context.settings.odometry.colour();
  const bool unregistered =
      stated == "auto" ? colour_is_unregistered(stored.frames()) : stated == "unregistered";
  write_record(context.output / files::kColour, ColourVerdict{unregistered});
  if (!unregistered) return context.settings.alignment;
  context.warnings.emplace_back(
      "colour is not registered to depth, so the poses lean on geometry, and the model's colours may be "
      "displaced");
  return leaning_on_geometry(context.settings.alignment);
}

void run(StageContext& context) {
  const Stored stored(context.workspace, context.backend);
  const Odometry odometry =
      track_sequence(stored.frames(), context.settings.odometry, check_colour(stored, context),
                     context.journal.memo<std::vector<TrackedFrame>>());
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
