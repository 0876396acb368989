#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "reconstruct/image.h"
#include "reconstruct/imu.h"
#include "reconstruct/rig.h"

namespace reconstruct {

/// What a rig recorded at one moment. Only `time` and `depth` are needed, or for stereo `time` and both
/// colours.
struct RecordedFrame {
  double time = 0;           ///< Of the colour image, s. It ascends, and stamps the frame's pose.
  Image<float> depth;        ///< Along z, in the rig's units; 0 or NaN where nothing was measured.
  Image<Rgb> colour;         ///< At full size; empty for a frame without a photograph.
  Image<Rgb> second_colour;  ///< Of the rig's second colour camera.

  /// The times of those images, where they differ from `time`. A frame gets one pose, that at `time`.
  std::optional<double> depth_time;
  std::optional<double> second_colour_time;

  /// Where focus changes the intrinsics from those of the rig.
  std::optional<Camera> depth_camera;
  std::optional<Camera> colour_camera;

  Image<uint8_t> confidence;  ///< Of depth, and of its size: 0 low, 1 medium, 2 high.
  Image<uint8_t> mask;        ///< Over the view of depth, at any size. Only non-zero pixels are used.

  std::optional<Matrix4> device_pose;  ///< world_from_camera of the depth camera, by the recorder's tracker.
  std::optional<std::array<double, 3>> gravity;  ///< The direction of down, in the depth camera's frame.

  std::string name;  ///< For messages.
};

/// A frame that has yet to be decoded. It is called at most once, on any thread, and throws InputError for a
/// frame that should be skipped.
using PendingFrame = std::function<RecordedFrame()>;

/// Gives the next frame, and an empty function at the end. It is called by one thread at a time, so it can
/// read a video or a socket; what it leaves to the PendingFrame runs in parallel.
using FrameStream = std::function<PendingFrame()>;

/// A rig and its frames, from files, a stream or memory.
struct Recording {
  Rig rig;
  std::function<FrameStream()> open;  ///< Starts at the first frame.
  size_t frames = 0;                  ///< For progress; 0 when it is not known.
  /// Whether `open` may be called again. Only then is the texture made from the full-size photographs.
  bool repeatable = false;
  std::shared_ptr<const Imu> imu = {};  ///< Where the rig has one.
};

/// Frames that are in memory already.
Recording recording_of(Rig rig, std::vector<RecordedFrame> frames);

}  // namespace reconstruct
