#pragma once

#include "core/se3.h"
#include "core/setting.h"
#include "reconstruct/recording.h"

namespace reconstruct {

struct InputOptions {
  Setting<Numbers> intrinsics{"input.intrinsics",
                              {},
                              between(-1e6, 1e6),
                              "pixels",
                              "fx, fy, cx, cy of the depth images. Empty takes them from the dataset."};
  Setting<Numbers> colour_intrinsics{"input.colour_intrinsics",
                                     {},
                                     between(0, 1e6),
                                     "pixels",
                                     "fx, fy, cx, cy of the colour images, where they show another view than "
                                     "depth. Empty takes them from the dataset."};
  Setting<Numbers> colour_from_depth{"input.colour_from_depth",
                                     {},
                                     between(-10, 10),
                                     "m",
                                     "The motion that takes a point from the depth camera's frame to the "
                                     "colour camera's: x, y, z, or a 3x4 or "
                                     "4x4 matrix by rows. Empty takes it from the dataset."};
  Setting<Numbers> distortion{
      "input.distortion",
      {},
      between(-1000, 1000),
      "",
      "k1, k2, p1, p2 and perhaps k3, or k3 to k6, of both images. Empty takes it from the dataset."};
  Setting<double> depth_scale{"input.depth_scale", 0, between(0, 1e9), "units per metre",
                              "0 takes it from the dataset's layout."};
  Setting<int> first_frame{"input.first_frame", 0, between(0, 1e9), "position",
                           "The first frame to use, counted from 0."};
  Setting<int> last_frame{"input.last_frame", -1, between(-1, 1e9), "position",
                          "The last frame to use; -1 is the end."};
  Setting<int> stride{"input.stride", 1, between(1, 1e6), "frames", "Use one frame in this many."};
  Setting<bool> strict{
      "input.strict", false, {}, "", "Refuse a corrupt, missing or empty frame, instead of skipping it."};

  bool selects(size_t position) const;
  /// The position in the recording of the selected frame number `selected`.
  size_t position_of(size_t selected) const { return first_frame() + selected * stride(); }

  /// Replaces what the options give of a rig. Sizes stay as they are.
  void apply_to(Rig& rig) const;

  SettingList all() {
    return {&intrinsics,  &colour_intrinsics, &colour_from_depth, &distortion,
            &depth_scale, &first_frame,       &last_frame,        &stride,
            &strict};
  }
};

/// For a source that can make any of its frames at any time, on any thread.
Recording indexed_recording(Rig rig, size_t frames, const std::function<RecordedFrame(size_t)>& frame_at);

/// Two colour cameras, and none for depth.
inline bool is_stereo(const Rig& rig) { return rig.depth.width == 0 && rig.colours.size() == 2; }

/// Throws InputError when the rig is unusable.
void check_rig(const Rig& rig);

/// The recording with the rig and the frames that the options ask for. Throws InputError when the rig is
/// unusable.
Recording as_configured(Recording recording, const InputOptions& options);

/// Without the samples that no sensor could give, and in order of time. Null if none is left. Throws
/// InputError unless its place on the rig is a rigid motion.
std::shared_ptr<const Imu> usable_imu(Imu imu);

/// The same IMU, or null, with its axes stated for another camera.
std::shared_ptr<const Imu> imu_seen_from(const Pose& other_from_camera,
                                         const std::shared_ptr<const Imu>& imu);

/// Throws InputError unless the frame's images hold as many pixels as they state, and its numbers are usable.
void check_frame(const RecordedFrame& frame);

}  // namespace reconstruct
