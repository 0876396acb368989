#pragma once

#include "core/trajectory.h"
#include "io/file.h"
#include "sensor/recording.h"

namespace reconstruct {

struct FrameFiles {
  double time = 0;  ///< The dataset's timestamp of the colour image, or else the number in the file name.
  fs::path colour;  ///< Empty when the recording has no colour.
  fs::path depth;
  std::string problem;  ///< Set when the frame is known to be unusable.
};

/// A recording on disk, in whatever layout. No image is held.
struct Dataset {
  fs::path folder;
  std::string layout;
  std::vector<FrameFiles> frames;
  Rig rig;                              ///< A layout leaves what it does not know at 0.
  bool colour_is_unregistered = false;  ///< Set when that is known beforehand.
  std::string camera_source;            ///< Where the intrinsics came from.
  Eigen::Vector2i colour_size{0, 0};    ///< 0 without colour.
  double median_depth = 0;              ///< Of a few frames, m.
  Trajectory reference;                 ///< For evaluation only.
  std::vector<std::string> warnings;
};

/// The depths that are used, m.
struct DepthRange {
  double nearest = 0;
  double furthest = 0;
};

/// Detects the layout and reads its lists, without touching an image.
Dataset list_dataset(const fs::path& folder);

/// The same, then applies the options and checks a few frames. Throws InputError when the folder is unusable.
Dataset open_dataset(const fs::path& folder, const InputOptions& options, const DepthRange& usable);

/// The dataset's frames, which are read when they are asked for. It keeps the reference.
Recording recording_of(const Dataset& dataset);

}  // namespace reconstruct
