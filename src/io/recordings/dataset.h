#pragma once

#include "core/setting.h"
#include "core/trajectory.h"
#include "io/file.h"
#include "sensor/camera.h"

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
  Setting<Numbers> distortion{"input.distortion",
                              {},
                              between(-1000, 1000),
                              "",
                              "k1, k2, p1, p2, k3 of both images. Empty takes it from the dataset."};
  Setting<double> depth_scale{"input.depth_scale", 0, between(0, 1e9), "units per metre",
                              "0 takes it from the dataset's layout."};
  Setting<int> first_frame{"input.first_frame", 0, between(0, 1e9), "position",
                           "The first frame to use, counted from 0."};
  Setting<int> last_frame{"input.last_frame", -1, between(-1, 1e9), "position",
                          "The last frame to use; -1 is the end."};
  Setting<int> stride{"input.stride", 1, between(1, 1e6), "frames", "Use one frame in this many."};
  Setting<bool> strict{
      "input.strict", false, {}, "", "Refuse a corrupt, missing or empty frame, instead of skipping it."};

  SettingList all() {
    return {&intrinsics,  &colour_intrinsics, &distortion, &depth_scale,
            &first_frame, &last_frame,        &stride,     &strict};
  }
};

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
  double depth_scale = 0;               ///< Units per metre.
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

}  // namespace reconstruct
