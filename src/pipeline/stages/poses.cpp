// Stands in for the stages from odometry to refine when the user has poses already.

#include "core/error.h"
#include "io/results/trajectory_file.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"

namespace reconstruct {
namespace {

/// A Redwood log has no times. It lists either the selected frames, or all of the dataset's.
std::vector<double> numbers_in_log(const Trajectory& log, const Stored& stored, const StageContext& context) {
  const InputOptions& input = context.settings.input;
  const bool lists_all =
      !log.empty() && log.back().time >= static_cast<double>(context.dataset.frames.size());
  std::vector<double> numbers;
  for (const int position : stored.positions()) {
    numbers.push_back(lists_all ? input.first_frame() + position * input.stride() : position);
  }
  return numbers;
}

void run(StageContext& context) {
  const Stored stored(context.workspace);
  const Trajectory given = read_trajectory(context.given_poses);
  const bool is_log = lower_case(context.given_poses.extension()) == ".log";
  std::vector<FramePose> poses;
  for (const double stamp : is_log ? numbers_in_log(given, stored, context) : stored.times()) {
    const std::optional<Pose> pose = pose_at(given, stamp);
    poses.push_back(pose ? FramePose{0, *pose} : FramePose());
  }
  const Trajectory trajectory = stored.trajectory(poses);
  if (trajectory.empty()) {
    reject_file(context.given_poses,
                "none of its {} poses is within {} s of a frame; the first frame is at {}", given.size(),
                kMaxTimeDifference, stored.times().front());
  }
  if (trajectory.size() < poses.size()) {
    context.warnings.push_back(fmt::format("{} of {} frames have no pose in the given file and are left out",
                                           poses.size() - trajectory.size(), poses.size()));
  }
  write_record(context.output / files::kPoses, poses);
  write_tum_trajectory(context.output / files::kTrajectory, trajectory);
}

}  // namespace

Stage poses_stage() { return {"poses", 1, {"input"}, {"preprocess", "pose file"}, run}; }

}  // namespace reconstruct
