#include "pipeline/frames/interpretation_report.h"

#include <fmt/core.h>

namespace reconstruct {

Words warnings_of(const Interpretation& interpretation, const InterpretationOptions& options,
                  const Rig& rig) {
  Words warnings;
  if (interpretation.depth == Interpretation::Depth::kRayLength && options.depth_kind() == "auto") {
    warnings.emplace_back(
        "the depth images hold ray lengths, the distance to the camera, and were converted; "
        "input.depth_kind=ray_length states that, and input.depth_kind=z forbids it");
  }
  if (interpretation.depth == Interpretation::Depth::kInverse && options.depth_kind() == "auto") {
    warnings.emplace_back(
        "the depth images hold disparity or inverse depth, and were converted; "
        "input.depth_kind=inverse states that, and input.depth_kind=z forbids it");
  }
  if (interpretation.has_dots && options.dots() == "auto") {
    warnings.emplace_back(
        "the colour images show the dots of a projector, which were removed; input.dots=remove "
        "states that, and input.dots=none forbids it");
  }
  if (interpretation.focal_factor != 1) {
    warnings.push_back(
        fmt::format("the images show a focal length of about {:.1f}, not {:.1f}, and were read with that; "
                    "--intrinsics states the true one, and input.focal_length=stated forbids the change",
                    interpretation.focal_factor * rig.depth.fx, rig.depth.fx));
  }
  for (const Doubt& doubt : doubts_of(interpretation, options))
    warnings.push_back(doubt.cause + "; " + doubt.remedy);
  return warnings;
}

std::vector<Doubt> doubts_of(const Interpretation& interpretation, const InterpretationOptions& options) {
  std::vector<Doubt> doubts;
  if (interpretation.depth == Interpretation::Depth::kInverse && options.inverse_scale() == 0) {
    doubts.push_back(
        {.cause = "inverse depth has no unit, so the size of the model is a guess",
         .remedy = "give input.inverse_scale, the depth in metres times the value in the image"});
  }
  if (interpretation.mirrored != Interpretation::Mirrored::kNone && options.mirrored() == "auto") {
    doubts.push_back(
        {.cause =
             "depth and colour are mirror images of each other, and depth was taken to be the mirrored one",
         .remedy = "input.mirrored=depth states that; if writing in the model reads backwards, give "
                   "input.mirrored=colour"});
  }
  if (interpretation.has_filled_holes) {
    doubts.push_back(
        {.cause = "holes in the depth images were filled from their side, which leaves false surfaces",
         .remedy = "record again with the driver's hole filling turned off"});
  }
  if (interpretation.has_wrapped_range) {
    doubts.push_back({.cause = "the sensor's range wraps around, so that far surfaces appear near",
                      .remedy = "record again in the sensor's mode for long range, or from nearer"});
  }
  return doubts;
}

}  // namespace reconstruct
