// Time, memory and disk as a walk through ever more rooms grows. No frame is on disk before it is asked for.
#include <fmt/format.h>

#include "api/silent_run.h"
#include "core/resources.h"
#include "io/results/trajectory_file.h"
#include "tools/eval/trajectory_error.h"
#include "tools/synth/synthetic_recording.h"

namespace reconstruct {
namespace {

constexpr size_t kMemory = 2'000'000'000;

double bytes_under(const fs::path& folder) {
  double bytes = 0;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder))
    bytes += entry.is_regular_file() ? entry.file_size() : 0;
  return bytes;
}

/// Returns the seconds per frame.
double walk(const fs::path& output, int width, int frames) {
  if (fs::exists(output)) throw InputError(output.string() + " exists, and a cold run needs a new folder");
  const SyntheticRecording take({.scene = "rooms", .frames = frames, .width = width});
  const Recording recording = take.recording();
  const Stopwatch clock;
  const RunResult result = run_silently({.output = output, .memory = kMemory / 1e9}, {}, &recording);
  const double seconds = clock.seconds();

  Trajectory truth;
  for (int i = 0; i < frames; ++i) truth.push_back({SyntheticRecording::time(i), take.world_from_camera(i)});
  const Trajectory found = read_tum_trajectory(output / "trajectory.txt");
  fmt::print(
      "{} frames of width {}: {} posed, ATE {:.1f} cm; {:.2f} ms and {:.1f} kB a frame; peak {:.0f} MB\n",
      frames, width, found.size(), 100 * trajectory_error(truth, found).value().ate_rmse,
      1000 * seconds / frames, bytes_under(output / "stages") / 1000 / frames, peak_memory_mb());
  for (const StageResult& stage : result.stages)
    fmt::print("  {:<12}{:.3f} ms a frame\n", stage.name, 1000 * stage.seconds / frames);
  std::fflush(stdout);
  return seconds / frames;
}

}  // namespace
}  // namespace reconstruct

int main(int argc, char** argv) try {
  using namespace reconstruct;
  if (argc < 4) throw InputError("usage: scale_benchmark FOLDER WIDTH FRAMES...   (the fewest frames first)");
  const Words arguments(argv + 1, argv + argc);
  double first = 0;
  for (size_t i = 2; i < arguments.size(); ++i) {
    const double per_frame =
        walk(fs::path(arguments[0]) / arguments[i], std::stoi(arguments[1]), std::stoi(arguments[i]));
    if (i == 2) first = per_frame;
    if (i > 2)
      fmt::print("time per frame: {:.2f} times that of {} frames\n", per_frame / first, arguments[2]);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
