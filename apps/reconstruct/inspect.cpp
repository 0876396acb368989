#include <fmt/core.h>

#include "commands.h"

namespace reconstruct::cli {

void inspect_command(const std::string& dataset, const Options& options) {
  const DatasetInfo info = inspect(dataset, options);
  fmt::print("layout: {}\nframes: {}\nimage size: {}x{}\n", info.layout, info.frames, info.width,
             info.height);
  fmt::print("camera (fx,fy,cx,cy): {:g},{:g},{:g},{:g}\n", info.fx, info.fy, info.cx, info.cy);
  fmt::print("depth scale: {:g} units per metre\nmedian depth: {:.2f} m\n", info.depth_scale,
             info.median_depth);
  fmt::print("reference poses: {}\n", info.reference_poses);
  for (const std::string& warning : info.warnings) fmt::print("warning: {}\n", warning);
}

}  // namespace reconstruct::cli
