#include "pipeline/inputs/stereo_input.h"

#include "core/error.h"
#include "core/statistics.h"
#include "io/byte_reader.h"
#include "stereo/stereo_camera.h"

namespace reconstruct {
namespace {

void judge_rows(const StereoCamera::RowCheck& check, Dataset& dataset) {
  constexpr size_t kMinMatches = 15;
  constexpr double kTolerated = 1;  // pixels
  constexpr double kHopeless = 4;
  if (check.gaps.size() < kMinMatches) {
    dataset.warnings.emplace_back(
        "too few features match between the left and right images to check their calibration");
    return;
  }
  const double gap = median(check.gaps);
  const std::string finding =
      fmt::format("after rectifying, the rows of {} matched features differ by {:.2f} pixels in the median",
                  check.gaps.size(), gap);
  if (gap > kHopeless)
    reject_file(dataset.folder, "{}, so {} is not their calibration, or they were rectified already", finding,
                dataset.camera_origin.source);
  if (median(check.disparities) < -kTolerated)
    reject_file(dataset.folder, "its left and right images are swapped");
  dataset.findings.push_back("rows: " + finding);
  if (gap > kTolerated) dataset.warnings.push_back(finding + ", so depth will be poor; calibrate again");
}

}  // namespace

void attach_matcher(Dataset& dataset) {
  constexpr size_t kProbes = 3;
  const auto camera = naming(dataset.camera_origin.source,
                             [&] { return std::make_shared<const StereoCamera>(*dataset.stereo); });
  dataset.rig = camera->rig();
  dataset.imu = imu_seen_from(camera->left_from_rectified().inverse(), dataset.imu);
  dataset.match = [camera](RecordedFrame frame) { return (*camera)(std::move(frame)); };
  for (StampedPose& pose : dataset.reference)
    pose.world_from_camera = pose.world_from_camera * camera->left_from_rectified();
  dataset.findings.push_back(fmt::format("baseline: {:.4f} m", camera->baseline()));

  StereoCamera::RowCheck check;
  for (const FrameFiles& frame : spread(dataset.frames, kProbes)) {
    try {
      camera->check_rows(read_pair(frame), check);
    } catch (const InputError&) {  // Preprocessing names a bad frame.
      continue;
    }
  }
  judge_rows(check, dataset);
  dataset.median_depth = share(dataset.rig.depth.fx * camera->baseline(), median(check.disparities));
}

}  // namespace reconstruct
