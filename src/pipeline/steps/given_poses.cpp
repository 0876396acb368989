// The step that stands in for all estimation, when the user gives poses.
#include "core/error.h"
#include "io/results/trajectory_file.h"
#include "pipeline/steps.h"

namespace reconstruct {
namespace {

struct GivenPosesStep {
  static constexpr StepId kId{"poses", 2};

  const Preprocessed& recorded;
  const GivenPoses& given;
  const InputOptions& input;

  void finish(Draft& draft) const {
    constexpr double kMaxGapInSteps =
        3;  // A longer one is a dropout, in which the camera may have gone anywhere.
    const Frames& frames = recorded.frames;
    const double max_gap = given.numbered ? 0 : kMaxGapInSteps * typical_step(times_of(given.poses));
    std::vector<FramePose> poses;
    int between_poses = 0;
    for (const double stamp : given.numbered ? numbers_in_log() : frames.timeline.stamps()) {
      const std::optional<Pose> pose = interpolated_pose(given.poses, stamp, max_gap);
      poses.push_back(pose ? FramePose{0, *pose} : FramePose());
      if (pose && !pose_at(given.poses, stamp)) ++between_poses;
    }
    if (between_poses > 0) {
      draft.warnings.push_back(
          fmt::format("{} of {} frames lie more than {} s from any given pose, and are interpolated",
                      between_poses, poses.size(), kMaxTimeDifference));
    }
    const Trajectory trajectory = frames.trajectory(poses);
    if (trajectory.empty()) {
      reject_file(given.file, "none of its {} poses is within {} s of a frame; the first frame is at {}",
                  given.poses.size(), kMaxTimeDifference, frames.stamp(0));
    }
    if (trajectory.size() < poses.size()) {
      draft.warnings.push_back(fmt::format("{} of {} frames have no pose in the given file and are left out",
                                           poses.size() - trajectory.size(), poses.size()));
    }
    draft.files.write_record(files::kPoses, poses);
    draft.files.write(files::kTrajectory, tum_text(trajectory));
  }

  /// A Redwood log has no times. It lists either the selected frames, or all of the dataset's.
  std::vector<double> numbers_in_log() const {
    const bool lists_all = given.poses.back().time >= static_cast<double>(recorded.recording.frames);
    std::vector<double> numbers;
    for (const FrameInfo& frame : recorded.frames.info)
      numbers.push_back(lists_all ? input.position_of(frame.position) : frame.position);
    return numbers;
  }
};

Estimate load_given(const StageFiles& stored, const Preprocessed& recorded) {
  return {recorded.frames,
          stored.read_record<std::vector<FramePose>>(files::kPoses),
          {recorded.recording},
          {},
          {},
          recorded.doubts};
}

}  // namespace

Planned<Estimate> Steps::take_given_poses(const Planned<Preprocessed>& frames) const {
  const auto stored =
      plan_.add<GivenPosesStep>(0, frames, given("pose file", *inputs_.side.poses), settings_.input);
  return derive(load_given, stored, frames);
}

}  // namespace reconstruct
