#include <fmt/core.h>

#include "commands.h"
#include "tools/synth/folder.h"

namespace reconstruct::cli {

void synth_command(const std::string& folder, const TakeOptions& options) {
  write_tum_folder(folder, Take(options));
  fmt::print("wrote {} frames of the scene '{}' to {}\n", options.frames, options.scene, folder);
}

}  // namespace reconstruct::cli
