#include "core/log.h"
#include "io/results/trajectory_file.h"
#include "pipeline/steps.h"
#include "tracking/colour_check.h"
#include "tracking/device_check.h"

namespace reconstruct {
namespace {

void warn_about(TrackingStatus status, std::string_view consequence, const Odometry& odometry,
                const Frames& frames, Draft& draft) {
  const auto& tracked = odometry.frames();
  const auto has_status = [&](const TrackedFrame& frame) { return frame.status == status; };
  const auto first = std::find_if(tracked.begin(), tracked.end(), has_status);
  if (first == tracked.end()) return;
  draft.warnings.push_back(fmt::format("{} of {} frames, the first at time {}, {}",
                                       std::count_if(first, tracked.end(), has_status), tracked.size(),
                                       frames.times[first - tracked.begin()], consequence));
}

ColourVerdict judge_colour(const Frames& frames, const OdometryOptions& options, Draft& draft) {
  const ColourVerdict verdict{options.colour() == "auto" ? colour_is_unregistered(frames)
                                                         : options.colour() == "unregistered"};
  draft.files.write_record(files::kColour, verdict);
  if (verdict.unregistered) {
    draft.warnings.emplace_back(
        "colour is not registered to depth, so the poses lean on geometry, and the model's colours may be "
        "displaced");
  }
  return verdict;
}

AlignmentOptions alignment_for(const ColourVerdict& colour, const Settings& settings) {
  return colour.unregistered ? leaning_on_geometry(settings.alignment) : settings.alignment;
}

bool uses_device_poses(const Frames& frames, const Settings& settings, const AlignmentOptions& alignment,
                       Draft& draft) {
  if (frames.device_poses.size() < 2 || !settings.dataset.device_poses()) return false;
  if (device_agrees_with_images(frames, alignment)) return true;
  draft.warnings.emplace_back(
      "the recorder's own poses do not describe the motion in the images, and are ignored");
  return false;
}

void compute_odometry(const Frames& frames, const Settings& settings, Draft& draft) {
  const AlignmentOptions alignment = alignment_for(judge_colour(frames, settings.odometry, draft), settings);
  const TrackerSetup setup{settings.odometry, alignment, settings.methods.odometry_method(settings.odometry),
                           uses_device_poses(frames, settings, alignment, draft)};
  const Odometry odometry = track_frames(frames, setup, draft.journal.memo<std::vector<TrackedFrame>>());
  if (odometry.keyframes().empty()) {
    throw ReconstructionError(
        "no two frames could be aligned; check the intrinsics and the depth scale, or lower --stride");
  }
  draft.files.write_record(files::kOdometry, odometry.frames());
  draft.files.write(files::kTrajectory, tum_text(frames.trajectory(odometry.frame_poses(odometry.graph()))));
  log::info("  {} keyframes in {} segment(s)", odometry.keyframes().size(), odometry.segment_count());
  if (setup.device_poses) {
    draft.files.write_record(files::kDevice, weigh_device(odometry, frames));
    log::info("  the recorder's own poses are used (dataset.device_poses=false ignores them)");
  }
  warn_about(TrackingStatus::kBridged, "could not be aligned, and follow the recorder's own poses", odometry,
             frames, draft);
  warn_about(TrackingStatus::kLost, "were lost and have no pose", odometry, frames, draft);
  warn_about(TrackingStatus::kUnconstrained,
             setup.device_poses
                 ? "show too little shape and texture, so the path leans on the recorder's own poses there"
                 : "are unconstrained: they show too little shape and texture, so the path may slide there",
             odometry, frames, draft);
}

}  // namespace

Tracking track(const Frames& frames, const Context& context) {
  const StageFiles stored = context.store.obtain(
      "odometry", [&](Draft& draft) { compute_odometry(frames, context.settings, draft); });
  Tracking tracking{load_odometry(stored),
                    alignment_for(stored.read_record<ColourVerdict>(files::kColour), context.settings)};
  if (stored.has(files::kDevice)) tracking.device = stored.read_record<DeviceConstraints>(files::kDevice);
  return tracking;
}

ViewCache Tracking::keyframe_views(const Frames& frames) const {
  constexpr size_t kBudget = size_t{950} << 20;  // bytes
  constexpr size_t kBytesPerPixel = 13;          // Two planes of floats with their margins, on all levels.
  constexpr size_t kBytesPerSample = 64;
  constexpr size_t kMinViews = 32;
  const size_t view_bytes =
      kBytesPerPixel * frames.sensor.camera.pixels() + kBytesPerSample * alignment.samples();
  return {std::max(kBudget / view_bytes, kMinViews), [this, &frames](int keyframe) {
            return View(frames.pyramid(odometry.keyframes()[keyframe]), alignment.samples());
          }};
}

}  // namespace reconstruct
