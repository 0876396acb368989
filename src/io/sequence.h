#pragma once

#include <optional>

#include "core/camera.h"
#include "core/setting.h"
#include "core/trajectory.h"
#include "io/file.h"

namespace reconstruct {

struct InputOptions {
  Setting<Numbers> intrinsics{"input.intrinsics",
                              {},
                              between(-1e6, 1e6),
                              "pixels",
                              "fx, fy, cx, cy of the depth images. Empty takes them from the dataset."};
  Setting<double> depth_scale{"input.depth_scale", 0, between(0, 1e9), "units per metre",
                              "0 takes it from the dataset's layout."};
  Setting<int> first_frame{"input.first_frame", 0, between(0, 1e9), "position",
                           "The first frame to use, counted from 0."};
  Setting<int> last_frame{"input.last_frame", -1, between(-1, 1e9), "position",
                          "The last frame to use; -1 is the end."};
  Setting<int> stride{"input.stride", 1, between(1, 1e6), "frames", "Use one frame in this many."};
  Setting<bool> strict{
      "input.strict", false, {}, "", "Refuse a corrupt, missing or empty frame, instead of skipping it."};

  SettingList all() { return {&intrinsics, &depth_scale, &first_frame, &last_frame, &stride, &strict}; }
};

struct FrameFiles {
  double time = 0;  ///< The dataset's timestamp of the colour image, or else the number in the file name.
  fs::path colour;
  fs::path depth;
};

/// A recording on disk, in whatever layout. No image is held.
struct Sequence {
  fs::path folder;
  std::string layout;
  std::vector<FrameFiles> frames;
  Camera camera;              ///< Of the depth images. A layout leaves what it does not know at 0.
  std::string camera_source;  ///< Where the intrinsics came from.
  double depth_scale = 0;     ///< Units per metre.
  double median_depth = 0;    ///< Of a few frames, m.
  Trajectory reference;       ///< For evaluation only.
  std::vector<std::string> warnings;
};

/// Detects the layout and reads its lists, without touching an image.
Sequence list_sequence(const fs::path& folder);

/// The same, then applies the options and checks a few frames. Throws InputError when the folder is unusable.
Sequence open_sequence(const fs::path& folder, const InputOptions& options);

}  // namespace reconstruct
