#include "io/sequence.h"

#include "core/error.h"
#include "core/limits.h"
#include "io/layouts/layouts.h"
#include "io/sequence_checks.h"

namespace reconstruct {
namespace {

Camera camera_from(const Setting<Numbers>& setting) {
  if (setting().size() != 4)
    reject("{} takes four numbers, fx,fy,cx,cy, not {}", setting.key(), setting().size());
  return pinhole(setting());
}

void select_frames(const InputOptions& options, Sequence& sequence) {
  const int count = sequence.frames.size();
  const int last = options.last_frame() < 0 ? count - 1 : std::min(options.last_frame(), count - 1);
  std::vector<FrameFiles> chosen;
  for (int i = options.first_frame(); i <= last; i += options.stride())
    chosen.push_back(std::move(sequence.frames[i]));
  if (chosen.empty())
    reject_file(sequence.folder, "--frames selects nothing: positions run from 0 to {}", count - 1);
  sequence.frames = std::move(chosen);
}

}  // namespace

Sequence list_sequence(const fs::path& folder) {
  std::error_code error;
  if (!fs::is_directory(folder, error))
    reject_file(folder, "{}", fs::exists(folder, error) ? "is not a folder" : "no such folder");
  const Layout* layout = detect_layout(folder);
  if (layout == nullptr) reject_unknown_layout(folder);
  Sequence sequence{.folder = folder, .layout = std::string(layout->name)};
  layout->read(folder, sequence);
  if (sequence.frames.empty())
    reject_file(folder, "looks like the {} layout, but holds no frames", layout->name);
  if (sequence.frames.size() > limits::kFrames)
    reject_file(folder, "has more than {} frames", limits::kFrames);
  return sequence;
}

Sequence open_sequence(const fs::path& folder, const InputOptions& options, const DepthRange& usable) {
  Sequence sequence = list_sequence(folder);
  select_frames(options, sequence);
  if (!options.intrinsics().empty()) set_camera(sequence, camera_from(options.intrinsics), "--intrinsics");
  if (!options.colour_intrinsics().empty()) sequence.rig.colour = camera_from(options.colour_intrinsics);
  if (!options.distortion().empty()) sequence.rig.distortion = distortion_from(options.distortion());
  if (options.depth_scale() > 0) sequence.depth_scale = options.depth_scale();
  check_sequence(sequence, options.depth_scale() > 0, usable);
  return sequence;
}

}  // namespace reconstruct
