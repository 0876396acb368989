#include "sensor/recording.h"

#include <cmath>
#include <memory>

#include "core/error.h"
#include "core/limits.h"
#include "core/se3.h"
#include "core/trajectory.h"
#include "sensor/lens.h"

namespace reconstruct {
namespace {

void replace_intrinsics(const Setting<Numbers>& setting, Camera& camera) {
  if (setting().size() != 4)
    reject("{} takes four numbers, fx,fy,cx,cy, not {}", setting.key(), setting().size());
  const Camera given = pinhole(setting());
  camera = {camera.width, camera.height, given.fx, given.fy, given.cx, given.cy};
}

Matrix4 motion_in(const Setting<Numbers>& setting) {
  const Numbers& values = setting();
  if (values.size() == 3) return to_matrix(Pose(Eigen::Translation3d(values[0], values[1], values[2])));
  if (values.size() != 12 && values.size() != 16)
    reject("{} takes x,y,z, or a matrix of 12 or 16 numbers, not {}", setting.key(), values.size());
  Matrix4 matrix = kIdentity;
  std::copy_n(values.begin(), 12, matrix.begin());
  if (!is_rigid(to_pose(matrix))) reject("{} is not a rigid motion", setting.key());
  return to_matrix(orthonormalised(to_pose(matrix)));
}

bool has_usable_intrinsics(const Camera& camera) {
  return camera.fx > 0 && camera.fy > 0 && std::isfinite(camera.fx + camera.fy + camera.cx + camera.cy);
}

void check_camera(const Camera& camera, const Lens& lens, std::string_view name) {
  if (!limits::is_image_size(camera.width, camera.height) ||
      std::min(camera.width, camera.height) < limits::kMinImageSide) {
    reject("the rig's {} camera is {}x{}, but must be {} to {} pixels a side", name, camera.width,
           camera.height, limits::kMinImageSide, limits::kImageSide);
  }
  if (!has_usable_intrinsics(camera))
    reject("the rig's {} camera needs positive focal lengths and a finite centre", name);
  for (const double coefficient : lens.coefficients) {
    if (!std::isfinite(coefficient)) reject("the lens of the rig's {} camera is not finite", name);
  }
}

}  // namespace

void check_rig(const Rig& rig) {
  if (!is_stereo(rig)) check_camera(rig.depth, rig.depth_lens, "depth");
  if (!(rig.depth_scale > 0) || !std::isfinite(rig.depth_scale))
    reject("the rig's depth_scale must be positive");
  if (rig.colours.size() > 2) reject("a rig has at most two colour cameras, not {}", rig.colours.size());
  for (const ColourCamera& colour : rig.colours) {
    check_camera(colour.camera, colour.lens, "colour");
    if (!is_rigid(to_pose(colour.colour_from_depth)))
      reject("the rig's colour_from_depth is not a rigid motion");
  }
}

bool InputOptions::selects(size_t position) const {
  const auto at = static_cast<int64_t>(position);
  return at >= first_frame() && (last_frame() < 0 || at <= last_frame()) &&
         (at - first_frame()) % stride() == 0;
}

void InputOptions::apply_to(Rig& rig) const {
  if (is_stereo(rig) && !(intrinsics().empty() && colour_intrinsics().empty() && distortion().empty() &&
                          colour_from_depth().empty() && (depth_scale() == 0 || depth_scale() == 1)))
    reject("a stereo camera takes its intrinsics, lenses and scale from its calibration, not from options");
  if (!intrinsics().empty()) replace_intrinsics(intrinsics, rig.depth);
  if (!colour_intrinsics().empty()) {
    if (rig.colours.empty()) rig.colours.push_back({{}, rig.depth_lens});
    replace_intrinsics(colour_intrinsics, rig.colours.front().camera);
  }
  if (!colour_from_depth().empty()) {
    if (rig.colours.empty()) rig.colours.push_back({rig.depth, rig.depth_lens});
    rig.colours.front().colour_from_depth = motion_in(colour_from_depth);
  }
  if (!distortion().empty()) {
    rig.depth_lens = rational_lens(distortion());
    for (ColourCamera& colour : rig.colours) colour.lens = rig.depth_lens;
  }
  if (depth_scale() > 0) rig.depth_scale = depth_scale();
}

Recording indexed_recording(Rig rig, size_t frames, const std::function<RecordedFrame(size_t)>& frame_at) {
  const auto open = [=]() -> FrameStream {
    return [=, next = size_t{0}]() mutable -> PendingFrame {
      if (next == frames) return {};
      return [frame_at, position = next++] { return frame_at(position); };
    };
  };
  return {std::move(rig), open, frames, true};
}

Recording recording_of(Rig rig, std::vector<RecordedFrame> frames) {
  const auto all = std::make_shared<const std::vector<RecordedFrame>>(std::move(frames));
  return indexed_recording(std::move(rig), all->size(), [all](size_t position) { return (*all)[position]; });
}

Recording as_configured(Recording recording, const InputOptions& options) {
  if (!recording.open) reject("the recording has no frames to open");
  options.apply_to(recording.rig);
  check_rig(recording.rig);
  size_t selected = 0;
  for (size_t position = 0; position < recording.frames; ++position)
    selected += options.selects(position) ? 1 : 0;
  const auto open = [open_all = std::move(recording.open), options]() -> FrameStream {
    return [next = open_all(), options, position = size_t{0}]() mutable -> PendingFrame {
      while (options.last_frame() < 0 || position <= static_cast<size_t>(options.last_frame())) {
        PendingFrame frame = next();
        if (!frame || options.selects(position++)) return frame;
      }
      return {};
    };
  };
  return {std::move(recording.rig), open, selected, recording.repeatable,
          recording.imu ? usable_imu(*recording.imu) : nullptr};
}

std::shared_ptr<const Imu> usable_imu(Imu imu) {
  constexpr double kLargest = 1e4;  // rad/s or m/s²
  if (imu.camera_from_imu && !is_rigid(to_pose(*imu.camera_from_imu)))
    reject("the IMU's camera_from_imu is not a rigid motion");
  for (std::vector<ImuSample>* samples : {&imu.gyroscope, &imu.accelerometer}) {
    std::erase_if(*samples, [](const ImuSample& sample) {
      return !(std::abs(sample.time) < limits::kMagnitude &&
               Eigen::Vector3d(sample.value.data()).norm() < kLargest);
    });
    *samples = in_time_order(std::move(*samples));
  }
  return imu.gyroscope.empty() && imu.accelerometer.empty() ? nullptr
                                                            : std::make_shared<const Imu>(std::move(imu));
}

std::shared_ptr<const Imu> imu_seen_from(const Pose& other_from_camera,
                                         const std::shared_ptr<const Imu>& imu) {
  if (!imu || !imu->camera_from_imu) return imu;
  auto moved = std::make_shared<Imu>(*imu);
  moved->camera_from_imu = to_matrix(other_from_camera * to_pose(*imu->camera_from_imu));
  return moved;
}

void check_frame(const RecordedFrame& frame) {
  const auto is_whole = [](const auto& image) {
    return image.width >= 0 && image.height >= 0 &&
           std::ssize(image.pixels) == int64_t{image.width} * image.height;
  };
  if (!is_whole(frame.depth) || !is_whole(frame.colour) || !is_whole(frame.confidence) ||
      !is_whole(frame.mask))
    reject_file(frame.name, "an image's width and height do not match its number of pixels");
  if (!std::isfinite(frame.time)) reject_file(frame.name, "its time is not finite");
  for (const std::optional<Camera>& camera : {frame.depth_camera, frame.colour_camera}) {
    if (camera && !has_usable_intrinsics(*camera)) reject_file(frame.name, "its own intrinsics are unusable");
  }
}

}  // namespace reconstruct
