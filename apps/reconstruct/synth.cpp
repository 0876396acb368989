#include <fmt/core.h>

#include "commands.h"
#include "pipeline/synth_folder.h"

namespace reconstruct::cli {

void synth_command(const std::string& folder, const RecordingOptions& options) {
  write_tum_folder(folder, Recording(options));
  fmt::print("wrote {} frames of the scene '{}' to {}\n", options.frames, options.scene, folder);
}

}  // namespace reconstruct::cli
