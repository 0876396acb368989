#include "commands.h"
#include "core/error.h"

namespace reconstruct::cli {

Options OptionFlags::resolve(Options options) const {
  for (const std::string& preset : presets) options.load_preset(preset);
  for (const std::string& file : files) options.load(file);
  for (const std::string_view assignment : assignments) {
    const size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) reject("--set takes section.key=value, not '{}'", assignment);
    options.set(assignment.substr(0, equals), assignment.substr(equals + 1));
  }
  const auto set = [&](std::string_view flag, std::string_view key, const std::optional<std::string>& value) {
    try {
      if (value) options.set(key, *value);
    } catch (const InputError& error) {
      reject("{}: {}", flag, error.what());
    }
  };
  set("--intrinsics", "input.intrinsics", intrinsics);
  set("--depth-scale", "input.depth_scale", depth_scale);
  set("--stride", "input.stride", stride);
  set("--priors", "priors.path", priors);
  set("--detections", "labels.detections", detections);
  set("--labels", "labels.images", labels);
  set("--masks", "dataset.masks", masks);
  set("--camera", "calibration.camera", camera);
  set("--reference", "dataset.reference", reference);
  set("--crop", "export.crop", crop);
  set("--up", "export.up", up);
  if (strict) options.set("input.strict", "true");
  if (frames) {
    const size_t colon = frames->find(':');
    if (colon == std::string::npos) reject("--frames takes FIRST:LAST, not '{}'", *frames);
    if (colon > 0) set("--frames", "input.first_frame", frames->substr(0, colon));
    if (colon + 1 < frames->size()) set("--frames", "input.last_frame", frames->substr(colon + 1));
  }
  return options;
}

}  // namespace reconstruct::cli
