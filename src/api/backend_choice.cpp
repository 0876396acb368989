#include "api/backend_choice.h"

#include "core/error.h"
#include "core/log.h"
#include "core/parallel.h"
#include "core/resources.h"
#include "registration/align.h"
#include "tools/synth/synthetic_recording.h"
#include "workspace/json.h"
#include "workspace/manifest.h"

namespace reconstruct {
namespace {

/// Times what a run does most: preparing frames and aligning them, on every thread.
double seconds_to_track(const Backend& backend) {
  constexpr int kPairs = 24;
  const SyntheticRecording take({.width = 320});
  const PreprocessOptions options;
  const Rectifier rectifier(take.rig(), options);
  const auto frames =
      parallel_map(2, [&](int i) { return working_frame(rectifier(take.frame(i)), take.camera(), options); });
  const Sensor sensor{take.camera(), static_cast<float>(options.depth_noise())};
  const AlignmentOptions alignment;
  const auto track = [&](size_t) {
    align(View(build_pyramid(frames[0], sensor, backend), alignment.samples()),
          build_pyramid(frames[1], sensor, backend), Pose::Identity(), alignment);
  };
  parallel_for(kPairs / 4, track);  // A device loads its code and fills its pool at first use.
  const Stopwatch clock;
  parallel_for(kPairs, track);
  return clock.seconds();
}

Json time_both(const Backend& gpu) {
  const double on_cpu = seconds_to_track(cpu_backend());
  const double on_gpu = seconds_to_track(gpu);
  log::info("a trial took {:.0f} ms on the CPU and {:.0f} ms on the GPU", 1000 * on_cpu, 1000 * on_gpu);
  return {{"format", kWorkspaceFormat},
          {"gpu", gpu.hardware()},
          {"backend", on_gpu < on_cpu ? "cuda" : "cpu"},
          {"cpu_seconds", on_cpu},
          {"cuda_seconds", on_gpu}};
}

Json stored_choice(const Backend& gpu, const fs::path& file) {
  Json choice = fs::is_regular_file(file) ? Json::parse(read_file(file), nullptr, false) : Json();
  if (choice.is_object() && choice["format"] == kWorkspaceFormat && choice["gpu"] == gpu.hardware() &&
      (choice["backend"] == "cpu" || choice["backend"] == "cuda"))
    return choice;
  choice = time_both(gpu);
  write_json(file, choice);
  return choice;
}

}  // namespace

void check_backend(const std::string& name) {
  if (name == "auto" || name == "cpu") return;
  if (name != "cuda") reject("--backend must be auto, cpu or cuda, not '{}'", name);
  if (const kernels::CudaProbe probe = kernels::probe_cuda(); probe.backend == nullptr)
    reject("--backend cuda: {}", probe.obstacle);
}

const Backend& choose_backend(const std::string& name, const fs::path& workspace) {
  check_backend(name);
  if (name == "cpu") return cpu_backend();
  const auto [gpu, obstacle] = kernels::probe_cuda();
  if (gpu == nullptr) {
    log::debug("no GPU: {}", obstacle);
    return cpu_backend();
  }
  if (name == "cuda") return *gpu;
  if (!workspace.empty())
    return stored_choice(*gpu, workspace / "stages/backend.json").at("backend") == "cuda" ? *gpu
                                                                                          : cpu_backend();
  static const bool kGpuIsFaster = time_both(*gpu).at("backend") == "cuda";
  return kGpuIsFaster ? *gpu : cpu_backend();
}

}  // namespace reconstruct
