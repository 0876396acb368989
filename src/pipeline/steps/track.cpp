#include <fmt/format.h>

#include "core/log.h"
#include "inertial/gyroscope_fit.h"
#include "io/results/trajectory_file.h"
#include "pipeline/frames/labelling.h"
#include "pipeline/inputs/camera_file.h"
#include "pipeline/steps.h"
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
                                       frames.stamp(first - tracked.begin()), consequence));
}

void report_calibration(const CalibratedOdometry& calibrated, const TermBasis& basis, Draft& draft) {
  constexpr float kWrongFocal = 0.03F;
  const Terms& terms = calibrated.corrections.terms;
  const Movers& movers = calibrated.corrections.movers;
  if (!calibrated.fit.fitted.empty())
    log::info("  calibrated: {}; other pairs fit {:.0f}% better", fmt::join(calibrated.fit.fitted, ", "),
              100 * calibrated.fit.held_out_gain);
  if (!movers.masks.empty())
    log::info("  something moves in {} frames, on {:.0f}% of their view, and is left out",
              movers.masks.size(), 100 * movers.views_covered() / movers.masks.size());
  if (std::abs(terms[kernels::kFocal]) > kWrongFocal)
    draft.warnings.push_back(fmt::format(
        "the images show a focal length of {:.1f}, not the {:.1f} of the intrinsics, and were corrected",
        basis.camera.fx / (1 + terms[kernels::kFocal]), basis.camera.fx));
  if (terms[kernels::kColourFrameOffset] != 0)
    draft.warnings.push_back(
        fmt::format("colour lags {:.1f} frames behind depth, and was corrected", colour_lag(terms)));
  if (calibrated.colour_is_unregistered)
    draft.warnings.emplace_back(
        "colour is not registered to depth, so the poses lean on geometry, and the model's colours may be "
        "displaced");
}

void report_faults(const Faults& faults, const Frames& frames, Draft& draft) {
  if (!faults.fixed_in_view.masks.empty())
    draft.warnings.push_back(
        fmt::format("{:.0f}% of the view is fixed to the camera, and was left out; "
                    "--masks states such a part, and calibration.movers=false keeps it",
                    100 * faults.fixed_in_view.views_covered()));
  if (!faults.depth_scales.empty()) {
    const auto [least, most] = std::ranges::minmax(faults.depth_scales);
    draft.warnings.push_back(fmt::format(
        "the scale of depth changes from frame to frame, between {:.2f} and {:.2f} of its mean, and "
        "was levelled; calibration.sensor=false forbids that",
        least, most));
  }
  if (faults.vignette != Vignette{})
    log::info("  the images' corners are {:.2f} times as bright as their middle, and were levelled",
              std::exp(faults.vignette[0] + faults.vignette[1]));
  if (!faults.pose_jumps.empty())
    draft.warnings.push_back(
        fmt::format("the recorder's own poses jump {} time(s), first at time {}, and were joined up there; "
                    "dataset.device_poses=false ignores them",
                    faults.pose_jumps.size(), frames.stamp(faults.pose_jumps.front())));
}

void report_tracking(const Odometry& odometry, const Frames& frames, bool used_device, Draft& draft) {
  log::info("  {} keyframes in {} segment(s)", odometry.keyframes().size(), odometry.segment_count());
  if (used_device) log::info("  the recorder's own poses are used (dataset.device_poses=false ignores them)");
  warn_about(TrackingStatus::kBridged, "could not be aligned, and follow the recorder's own poses", odometry,
             frames, draft);
  warn_about(TrackingStatus::kLost, "were lost and have no pose", odometry, frames, draft);
  warn_about(TrackingStatus::kUnconstrained,
             used_device
                 ? "show too little shape and texture, so the path leans on the recorder's own poses there"
                 : "are unconstrained: they show too little shape and texture, so the path may slide there",
             odometry, frames, draft);
}

OdometryLabels odometry_labels(const Preprocessed& recorded, const LabelFiles& files,
                               double mismatch_weight) {
  OdometryLabels labels{{}, mismatch_weight};
  if (const LabelSource source = label_source_for(recorded, files)) {
    labels.classes = [source, stamps = recorded.frames.timeline.stamps()](double time) {
      return source(std::ranges::lower_bound(stamps, time) - stamps.begin());
    };
  }
  if (!files.detections) return labels;
  const DetectionsByFrame detections = detections_in(recorded, files);
  for (int frame = 0; frame < recorded.frames.count(); ++frame)
    labels.detections[recorded.frames.stamp(frame)] = detections[frame];
  return labels;
}

/// Whether a better guess of the rotation could have changed a frame's pose.
bool has_trouble(const Odometry& odometry) {
  return odometry.segment_count() > 1 ||
         std::ranges::any_of(odometry.frames(), [](const TrackedFrame& frame) {
           return frame.status == TrackingStatus::kLost || frame.status == TrackingStatus::kUnconstrained;
         });
}

/// Empty unless the gyroscope agrees with a first path.
decltype(TrackerSetup::turn) turns_by_gyroscope(const Imu& imu, const Frames& frames,
                                                const Odometry& odometry) {
  const std::optional<GyroscopeFit> fit =
      fit_gyroscope(imu, {frames, odometry, odometry.frame_poses(odometry.graph())});
  if (!fit) return {};
  return [gyroscope = Gyroscope(imu.gyroscope, fit->calibration)](double earlier, double later) {
    return gyroscope.turn(earlier, later);
  };
}

std::shared_ptr<const Imu> beside_ideal_camera(const std::shared_ptr<const Imu>& imu,
                                               const Preprocessed& recorded) {
  return imu_seen_from(recorded.rectifier->depth_from_ideal().inverse(), imu);
}

TermBasis basis_of(const Preprocessed& recorded, int stride) {
  return {recorded.rectifier->camera(), recorded.frames.timeline.step(), recorded.frames.sensor.scene_depth,
          recorded.frames.timeline.unit(), stride};
}

struct OdometryStep {
  static constexpr StepId kId{"odometry", 8};

  const Preprocessed& recorded;
  const std::shared_ptr<const Imu>& imu;
  const fs::path& camera_file;
  const OdometryLabels& labels;
  const OdometryOptions& options;
  const OdometryMethodOptions& methods;
  const AlignmentOptions& alignment;
  const CalibrationOptions& calibration;
  bool may_use_device;
  int stride;
  const Machine& machine;

  struct Tracked {
    CalibratedOdometry calibrated;
    bool used_device = false;
    Words guesses;
  };

  Tracked compute(const Draft& draft) const {
    TrackerSetup setup{options, alignment, methods.odometry_method(options, labels), false, machine.backend};
    bool is_first =
        true;  // The first pass decides what helps the others, as it has the frames' first corrections.
    const TrackingPass pass = [&](const std::string& name, const Frames& frames,
                                  const AlignmentOptions& suited, const EarlierPass& earlier) {
      const auto track = [&](const std::string& title) {
        return track_frames(frames, setup, draft.journal.memo<std::vector<TrackedFrame>>(title + ", "));
      };
      setup.alignment = suited;
      setup.earlier = earlier;
      if (!std::exchange(is_first, false)) return track(name);
      setup.device_poses = offers_device() && device_agrees_with_images(frames, suited, *machine.backend);
      Odometry odometry = track(name);
      if (imu && !setup.device_poses) setup.turn = turns_by_gyroscope(*imu, frames, odometry);
      return setup.turn && has_trouble(odometry) ? track(name + " with the gyroscope") : odometry;
    };
    Words guesses;
    const Terms assumed = camera_file.empty() ? Terms{} : read_camera_file(camera_file, basis(), &guesses);
    CalibratedOdometry calibrated = track_and_calibrate(
        recorded.frames,
        {calibration, options.colour(), alignment, assumed, pass, machine.backend, offers_device()});
    return {std::move(calibrated), setup.device_poses, guesses};
  }

  void finish(const Tracked& tracked, Draft& draft) const {
    const auto& [calibrated, used_device, guesses] = tracked;
    draft.warnings = guesses;
    const Odometry& odometry = calibrated.odometry;
    const Frames& frames = recorded.frames;
    if (odometry.keyframes().empty()) {
      throw ReconstructionError(
          "no two frames could be aligned; `reconstruct inspect` shows how the recording was read");
    }
    if (offers_device() && !used_device)
      draft.warnings.emplace_back(
          "the recorder's own poses do not describe the motion in the images, and are ignored");
    report_faults(calibrated.corrections.faults, frames, draft);
    report_calibration(calibrated, basis(), draft);
    report_tracking(odometry, frames, used_device, draft);
    draft.files.write_record(files::kColour, ColourVerdict{calibrated.colour_is_unregistered});
    draft.files.write_record(files::kCorrections, calibrated.corrections);
    draft.files.write(files::kCamera,
                      camera_file_text({calibrated.corrections.terms, calibrated.corrections.noise,
                                        calibrated.fit.fitted, calibrated.fit.held_out_gain},
                                       basis()));
    draft.files.write_record(files::kOdometry, odometry.frames());
    draft.files.write(files::kTrajectory,
                      tum_text(frames.trajectory(odometry.frame_poses(odometry.graph()))));
    if (used_device)
      draft.files.write_record(files::kDevice,
                               weigh_device(odometry, without_faults(frames, calibrated.corrections.faults)));
  }

  bool offers_device() const { return may_use_device && recorded.frames.device_poses.size() >= 2; }

  TermBasis basis() const { return basis_of(recorded, stride); }
};

Tracking load_tracking(const StageFiles& stored, const Preprocessed& recorded,
                       const std::shared_ptr<const Imu>& imu, int stride) {
  CalibratedRecording own{
      recorded.frames, {.noise = recorded.frames.sensor.depth_noise}, basis_of(recorded, stride)};
  own.recorded.sensor.colour_is_unregistered = stored.read_record<ColourVerdict>(files::kColour).unregistered;
  if (stored.has(files::kCorrections))
    own.corrections = read_corrections(stored, files::kCorrections, recorded.frames.sensor.camera);
  if (stored.has(files::kCamera)) own.camera_file = stored.read(files::kCamera);
  if (!stored.has(files::kDevice)) own.imu = imu;
  Tracking tracking{corrected_frames({own}), load_odometry(stored), {}, {recorded.recording}, {own},
                    recorded.doubts};
  if (stored.has(files::kDevice)) tracking.devices = {stored.read_record<DeviceConstraints>(files::kDevice)};
  return tracking;
}

}  // namespace

Planned<Tracking> Steps::track(const Planned<Preprocessed>& frames) const {
  const fs::path camera = settings_.calibration.camera();
  const std::shared_ptr<const Imu>& recorded_imu = inputs_.source.recording.imu;
  const auto imu = recorded_imu && settings_.dataset.imu()
                       ? derive(beside_ideal_camera, given(name_for("imu", recording_), recorded_imu), frames)
                       : Planned<std::shared_ptr<const Imu>>();
  // The stored frames vouch for the stride.
  const auto stored = plan_.add<OdometryStep>(
      recording_, frames, imu, camera.empty() ? Planned<fs::path>() : given("camera file", camera),
      settings_.odometry_weighs_labels()
          ? derive(odometry_labels, frames, labels(), settings_.labels.mismatch_weight)
          : Planned<OdometryLabels>(),
      settings_.odometry, OdometryMethodOptions(settings_.methods), settings_.alignment,
      settings_.calibration, settings_.dataset.device_poses, unkeyed_value(settings_.input.stride()),
      machine_);
  return derive(load_tracking, stored, frames, imu, unkeyed_value(settings_.input.stride()));
}

}  // namespace reconstruct
