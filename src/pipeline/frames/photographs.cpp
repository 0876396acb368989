#include "pipeline/frames/photographs.h"

#include "core/statistics.h"

namespace reconstruct {

void revisit_frames(const Recording& recording, const Frames& frames, const std::vector<int>& chosen,
                    const std::function<void(size_t, RecordedFrame)>& visit) {
  std::vector<int> positions;
  positions.reserve(chosen.size());
  for (const int frame : chosen) positions.push_back(frames.info[frame].position);
  revisit(recording, positions, [&](size_t i, RecordedFrame frame) {
    visit(i, frame.time == frames.stamp(chosen[i]) ? std::move(frame) : RecordedFrame());
  });
}

RecordingExtras read_extras(const Recording& recording, const Frames& frames, const std::vector<int>& among,
                            const std::vector<FramePose>& poses) {
  constexpr size_t kFrames = 4;
  // The least length of the mean of the unit vectors. It corresponds to a scatter of about 6°.
  constexpr double kMinAgreement = 0.995;
  const std::vector<int> chosen = spread(among, kFrames);
  const Rig& rig = recording.rig;
  const Pose camera_from_depth =
      rig.colours.empty() ? Pose::Identity() : to_pose(rig.colours.front().colour_from_depth);
  std::vector<std::array<int, 2>> sizes(chosen.size());
  Eigen::Matrix3Xd downs = Eigen::Matrix3Xd::Zero(3, chosen.size());
  revisit_frames(recording, frames, chosen, [&](size_t i, const RecordedFrame& frame) {
    sizes[i] = {frame.colour.width, frame.colour.height};
    if (frame.gravity)
      downs.col(i) = (poses[chosen[i]].world_from_camera * camera_from_depth).linear() *
                     Eigen::Vector3d(frame.gravity->data()).normalized();
  });
  RecordingExtras look;
  std::erase(sizes, std::array{0, 0});
  std::sort(sizes.begin(), sizes.end());
  if (!sizes.empty()) look.photograph_size = Eigen::Vector2i(sizes[sizes.size() / 2].data());
  if (const double count = downs.squaredNorm(); count != 0) {
    const Eigen::Vector3d mean = downs.rowwise().sum() / count;
    look.gravity_disagrees = !(mean.norm() > kMinAgreement);
    if (!look.gravity_disagrees) look.down = mean;
  }
  return look;
}

Photographs photographs_of(const Recording& recording, const Frames& frames, const Eigen::Vector2i& size) {
  const Camera& working = frames.sensor.camera;
  const auto undistorter = std::make_shared<const PhotographUndistorter>(
      recording.rig, size.x() > 0 ? size : Eigen::Vector2i(working.width, working.height));
  return {[camera = size.x() > 0 ? undistorter->camera() : working](int) { return camera; },
          [&recording, &frames, undistorter](const std::vector<int>& chosen, const auto& visit) {
            revisit_frames(recording, frames, chosen, [&](size_t i, RecordedFrame frame) {
              if (frame.colour.empty())
                return visit(
                    i, {frames.load(chosen[i], WithColour::kYes).colour, frames.sensor.camera, true, true});
              visit(i, (*undistorter)(std::move(frame)));
            });
          }};
}

Photographs joined_photographs(const Frames& frames, const std::vector<Photographs>& recordings) {
  return {[&frames, recordings](int frame) {
            const int number = frames.recording_at(frame);
            return recordings[number].camera_of(frame - frames.first_of(number));
          },
          [&frames, recordings](const std::vector<int>& chosen, const auto& visit) {
            size_t first = 0;
            for (int number = 0; number < frames.recordings(); ++number) {
              const std::vector<int> own = within_recording(frames, number, chosen);
              recordings[number].for_each(
                  own, [&](size_t i, const Photograph& photograph) { visit(first + i, photograph); });
              first += own.size();
            }
          }};
}

std::vector<int> within_recording(const Frames& frames, int recording, const std::vector<int>& chosen) {
  std::vector<int> own;
  for (const int frame : chosen) {
    if (frames.recording_at(frame) == recording) own.push_back(frame - frames.first_of(recording));
  }
  return own;
}

}  // namespace reconstruct
