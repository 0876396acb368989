#include "registration/register.h"

#include "commands.h"
#include "core/log.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"

namespace reconstruct::cli {

void register_command(const std::string& source, const std::string& target) {
  Cloud source_cloud = read_ply_cloud(source);
  const std::optional<Registration> found = register_clouds(std::move(source_cloud), read_ply_cloud(target));
  if (!found)
    throw ReconstructionError(fmt::format(
        "{} and {} could not be aligned: they share too little distinctive shape", source, target));
  log::info("{:.0f}% of the source overlaps, with a spread of {:.3g}", 100 * found->inlier_share, found->rms);
  fmt::print("{}", matrix_rows(found->target_from_source));
}

}  // namespace reconstruct::cli
