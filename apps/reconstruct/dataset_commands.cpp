// The commands that take or make a dataset.
#include <fmt/core.h>

#include "api/remembered_request.h"
#include "api/request.h"
#include "commands.h"
#include "core/error.h"
#include "io/recordings/description.h"
#include "io/results/trajectory_file.h"
#include "pipeline/inputs/settings.h"
#include "tools/localize.h"
#include "tools/synth/folder.h"

namespace reconstruct::cli {

namespace {

void print_result(const RunResult& result, const RunRequest& request) {
  fmt::print("{:<14}{:<8}{:>9}{:>8}{:>10}\n", "stage", "status", "seconds", "poses", "ATE (cm)");
  for (const StageResult& stage : result.stages) {
    fmt::print("{:<14}{:<8}{:>9.2f}{:>8}{:>10}\n", stage.name, stage.cached ? "cached" : "ran", stage.seconds,
               stage.posed_frames > 0 ? std::to_string(stage.posed_frames) : "",
               stage.ate ? fmt::format("{:.3f}", 100 * *stage.ate) : "");
  }
  fmt::print("{} frames in {:.1f} s ({:.1f} a second); results are in {}\n", result.frames, result.seconds,
             result.frames / result.seconds, request.output.string());
  if (!result.verdict) return;
  fmt::print("verdict: {}\n", name_of(*result.verdict));
  for (const Doubt& doubt : result.doubts)
    fmt::print("  frames {} to {}: {}\n", doubt.frames[0], doubt.frames[1], doubt.cause);
}

}  // namespace

void run_command(RunRequest request, const Reporting& reporting) {
  if (!reporting.required.empty() && !request.assist) {
    for (const std::string& last : {request.until, request.only}) {
      if (!last.empty() && last != "export")
        reject("--require needs the verdict, which a run that ends with '{}' lacks", last);
    }
  }
  if (request.output.empty() && is_mapper_output(request.dataset)) request.output = request.dataset;
  if (request.output.empty()) {
    request.output =
        "out" / (std::filesystem::absolute(request.dataset) / "").lexically_normal().parent_path().filename();
    if (std::error_code error; fs::is_regular_file(request.dataset, error)) {
      request.output.replace_extension();
      if (request.output.extension() == ".tar") request.output.replace_extension();
    }
  }
  const RunResult result = run(request);
  if (request.assist) return fmt::print("{}\n", result.assisted);
  if (!reporting.quiet) print_result(result, request);
  if (!reporting.required.empty() &&
      result.verdict > (reporting.required == "good" ? Verdict::kGood : Verdict::kDoubtful)) {
    throw ReconstructionError(
        fmt::format("the verdict is {}, and --require asks for {}; the results are in {}",
                    name_of(*result.verdict), reporting.required, request.output.string()));
  }
}

void resume_command(const std::string& output, const RunRequest& given, const OptionFlags& flags,
                    const Reporting& reporting) {
  if (!given.output.empty()) reject("resume goes on in OUT itself, so it takes no -o");
  const RunRequest remembered = recall_request(output);
  RunRequest request = given;
  request.output = output;
  request.options = flags.resolve(remembered.options);
  request.online = given.online || remembered.online;
  if (given.poses.empty()) request.poses = remembered.poses;
  if (given.dataset.empty()) {
    request.dataset = remembered.dataset;
    request.further_datasets = remembered.further_datasets;
    if (request.dataset.empty())
      reject_file(output, "was made from frames in memory, which cannot be read again");
    for (const fs::path& path : paths_in(request)) {
      if (!fs::exists(path))
        reject_file(path, "the run's recording is not there; give its place with --dataset");
    }
  }
  run_command(request, reporting);
}

void inspect_command(const std::string& dataset, const Options& options) {
  const Dataset opened = open_dataset(dataset, options);
  const Camera& camera = opened.rig.depth;
  fmt::print("layout: {}\nframes: {}\nimage size: {}x{}\n", opened.layout, opened.frames.size(), camera.width,
             camera.height);
  fmt::print("camera (fx,fy,cx,cy): {:g},{:g},{:g},{:g}\n", camera.fx, camera.fy, camera.cx, camera.cy);
  fmt::print("depth scale: {:g} units per metre\nmedian depth: {:.2f} m\n", opened.rig.depth_scale,
             opened.median_depth);
  fmt::print("reference poses: {}\n", opened.reference.size());
  for (const std::string& line : describe(opened)) fmt::print("{}\n", line);
  for (const std::string& warning : opened.warnings) fmt::print("warning: {}\n", warning);
}

void localize_command(const std::string& workspace, const std::string& dataset, const std::string& output,
                      const Options& options, const RunRequest& machine) {
  if (fs::exists(output) && (lies_within(output, workspace) || lies_within(output, dataset)))
    reject_file(output,
                "belongs to the run or to the dataset, which are only read; choose another file with -o");
  if (const fs::path folder = fs::absolute(output).parent_path(); !fs::is_directory(folder))
    reject_file(folder, "no such folder to write to");
  write_tum_trajectory(output, localize(workspace, dataset, options, memory_of(machine)));
}

void synth_command(const std::string& folder, const SynthOptions& options) {
  (options.stereo > 0 ? write_stereo_folder : write_tum_folder)(folder, SyntheticRecording(options));
  fmt::print("wrote {} frames of the scene '{}' to {}\n", options.frames, options.scene, folder);
}

}  // namespace reconstruct::cli
