// The commands that take or make a dataset.
#include <fmt/core.h>

#include "commands.h"
#include "tools/synth/folder.h"

namespace reconstruct::cli {

void run_command(RunRequest request, bool quiet) {
  if (request.output.empty()) {
    request.output =
        "out" / (std::filesystem::absolute(request.dataset) / "").lexically_normal().parent_path().filename();
  }
  const RunResult result = run(request);
  if (quiet) return;

  fmt::print("{:<12}{:<8}{:>9}{:>8}{:>10}\n", "stage", "status", "seconds", "poses", "ATE (cm)");
  for (const StageResult& stage : result.stages) {
    fmt::print("{:<12}{:<8}{:>9.2f}{:>8}{:>10}\n", stage.name, stage.cached ? "cached" : "ran", stage.seconds,
               stage.posed_frames > 0 ? std::to_string(stage.posed_frames) : "",
               stage.ate ? fmt::format("{:.3f}", 100 * *stage.ate) : "");
  }
  fmt::print("{} frames in {:.1f} s ({:.1f} a second); results are in {}\n", result.frames, result.seconds,
             result.frames / result.seconds, request.output.string());
}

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

void synth_command(const std::string& folder, const TakeOptions& options) {
  write_tum_folder(folder, Take(options));
  fmt::print("wrote {} frames of the scene '{}' to {}\n", options.frames, options.scene, folder);
}

}  // namespace reconstruct::cli
