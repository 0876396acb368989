// The last steps: poses that the user gave, and the models.
#include "core/error.h"
#include "core/log.h"
#include "io/results/trajectory_file.h"
#include "pipeline/steps.h"

namespace reconstruct {
namespace {

/// A Redwood log has no times. It lists either the selected frames, or all of the dataset's.
std::vector<double> numbers_in_log(const Trajectory& log, const Frames& frames, const Context& context) {
  const bool lists_all = log.back().time >= static_cast<double>(context.recording.frames);
  std::vector<double> numbers;
  for (const int position : frames.positions)
    numbers.push_back(lists_all ? context.settings.input.position_of(position) : position);
  return numbers;
}

void match_given_poses(const Frames& frames, const Context& context, Draft& draft) {
  const auto& [file, given, numbered] = *context.side.poses;
  constexpr double kMaxGapInSteps =
      3;  // A longer one is a dropout, in which the camera may have gone anywhere.
  const double max_gap = numbered ? 0 : kMaxGapInSteps * typical_step(times_of(given));
  std::vector<FramePose> poses;
  int between_poses = 0;
  for (const double stamp : numbered ? numbers_in_log(given, frames, context) : frames.times) {
    const std::optional<Pose> pose = interpolated_pose(given, stamp, max_gap);
    poses.push_back(pose ? FramePose{0, *pose} : FramePose());
    if (pose && !pose_at(given, stamp)) ++between_poses;
  }
  if (between_poses > 0) {
    draft.warnings.push_back(
        fmt::format("{} of {} frames lie more than {} s from any given pose, and are interpolated",
                    between_poses, poses.size(), kMaxTimeDifference));
  }
  const Trajectory trajectory = frames.trajectory(poses);
  if (trajectory.empty()) {
    reject_file(file, "none of its {} poses is within {} s of a frame; the first frame is at {}",
                given.size(), kMaxTimeDifference, frames.times.front());
  }
  if (trajectory.size() < poses.size()) {
    draft.warnings.push_back(fmt::format("{} of {} frames have no pose in the given file and are left out",
                                         poses.size() - trajectory.size(), poses.size()));
  }
  draft.files.write_record(files::kPoses, poses);
  draft.files.write(files::kTrajectory, tum_text(trajectory));
}

ModelPart build_part(const Frames& frames, const std::vector<FramePose>& poses, int component,
                     const Context& context) {
  ModelPart part{.trajectory = frames.trajectory(poses, component),
                 .model = build_model(poses, component, frames, context.settings.model)};
  const std::vector<int> members = frames_of_component(poses, component);
  for (const int frame : members)
    part.positions.push_back(context.settings.input.position_of(frames.positions[frame]));
  if (context.side.detections)
    part.classes = label_surfels(members, poses, frames, context.detections_in(frames),
                                 context.side.detections->names, part.model.surfels);
  return part;
}

void check_main_model(const Model& model) {
  if (model.surfels.empty() || model.mesh.triangles.empty()) {
    throw ReconstructionError(
        "the model is empty: no surface was seen consistently; check the depth images and export.voxel");
  }
  log::info("  {} surfels, {} triangles", model.surfels.size(), model.mesh.triangles.size());
}

}  // namespace

Placement take_given_poses(const Frames& frames, const Context& context) {
  const StageFiles stored =
      context.store.obtain("poses", [&](Draft& draft) { match_given_poses(frames, context, draft); });
  return {stored.read_record<std::vector<FramePose>>(files::kPoses)};
}

std::vector<ModelPart> build_models(const Frames& frames, const Placement& placement,
                                    const Context& context) {
  std::vector<ModelPart> parts;
  context.store.obtain("export", [&](Draft& draft) {
    if (placement.planes) draft.files.write_record(files::kPlanes, *placement.planes);
    for (int component = 0; !frames_of_component(placement.poses, component).empty(); ++component) {
      const ModelPart& part = parts.emplace_back(build_part(frames, placement.poses, component, context));
      if (component == 0) {
        check_main_model(part.model);
      } else {
        draft.warnings.push_back(fmt::format("{} frames, from time {} to {}, could not be joined to the rest",
                                             part.trajectory.size(), part.trajectory.front().time,
                                             part.trajectory.back().time));
        if (context.write_part)
          draft.warnings.back() += fmt::format(" and are written apart, in segments/{}", component);
      }
      if (context.write_part) context.write_part(part, component, draft);
    }
  });
  return parts;
}

}  // namespace reconstruct
