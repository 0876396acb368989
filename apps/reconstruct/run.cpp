#include <fmt/core.h>

#include "commands.h"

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

}  // namespace reconstruct::cli
