#pragma once

#include "sensor/interpretation.h"
#include "sensor/preprocess.h"

namespace reconstruct {

/// Each of these states a reading of the images, or with "auto" leaves it to the images.
struct InterpretationOptions {
  Setting<std::string> depth_kind{
      "input.depth_kind", "auto", one_of({"auto", "z", "ray_length", "inverse"}), "",
      "What the depth images hold: depth along the camera's axis, the distance to the camera, "
      "or inverse depth, which disparity is too."};
  Setting<double> inverse_scale{
      "input.inverse_scale", 0, between(0, 1e12), "m × units",
      "For inverse depth: the depth in metres times the value in the image. 0 leaves the size "
      "of the model a guess."};
  Setting<std::string> mirrored{"input.mirrored", "auto", one_of({"auto", "none", "depth", "colour"}), "",
                                "Which of the two images the driver has mirrored from left to right."};
  Setting<std::string> dots{"input.dots", "auto", one_of({"auto", "none", "remove"}), "",
                            "Whether the colour images show the dots of a projector, as infrared ones do."};
  Setting<std::string> focal_length{
      "input.focal_length", "auto", one_of({"auto", "stated"}), "",
      "With auto, focal lengths from half to twice the stated or guessed one are tried."};

  bool leave_any_open() const {
    return depth_kind() == "auto" || mirrored() == "auto" || dots() == "auto" || focal_length() == "auto";
  }

  SettingList all() { return {&depth_kind, &inverse_scale, &mirrored, &dots, &focal_length}; }
};

/// What the options state. For what they leave open, the plain reading is tried first on a sample of frames,
/// and another is taken only if it clearly fits better. A recording that cannot be read twice is not sampled.
Interpretation choose_interpretation(const Recording& recording, const InterpretationOptions& options,
                                     const PreprocessOptions& preprocess);

}  // namespace reconstruct
