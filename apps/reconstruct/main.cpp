#include <fmt/core.h>
#include <malloc.h>

#include <iostream>

#include "core/log.h"
#include "core/parallel.h"
#include "flags.h"
#include "signals.h"
#include "tools/export/formats.h"
#include "tools/synth/synthetic_recording.h"

namespace reconstruct::cli {
namespace {

enum ExitStatus { kDone = 0, kOtherFailure = 1, kBadInput = 2, kNoReconstruction = 3 };

constexpr const char* kExamples = R"(Examples:
  reconstruct rgbd_dataset_freiburg1_xyz -o result
  reconstruct my_scan --intrinsics 615,615,320,240 --depth-scale 1000
  reconstruct resume out/my_scan --set refine.cost=rgb    (reruns only refine and export)
  reconstruct my_scan --poses slam.txt -o fused
  reconstruct kitchen.r3d hall.bag -o flat
  reconstruct turntable.bag --preset object
  reconstruct my_scan --labels segmented && reconstruct query out/my_scan 0,0.5,2
  reconstruct export out/my_scan --format plan -o plan
  reconstruct localize out/my_scan photo.jpg -o pose.txt
  reconstruct export out/my_scan --format colmap -o for_splatting
  reconstruct eval my_scan out/my_scan)";

struct Arguments {
  RunRequest request;
  OptionFlags flags;
  SynthOptions recording;
  EvalArguments eval;
  RegisterArguments pair;
  ExportRequest conversion;
  std::string first;
  std::string second;
  std::string output;
  std::vector<std::string> places;
  Reporting reporting;
  bool corrected = false;
  bool verbose = false;
};

/// Adds a subcommand with its name, its help and what it does.
using AddCommand = std::function<CLI::App*(const char*, const char*, const std::function<void()>&)>;

void add_dataset_commands(const AddCommand& add, Arguments& arguments) {
  CLI::App* resume =
      add("resume", "Go on with the recordings and options that a run's folder remembers", [&] {
        if (!arguments.places.empty()) {
          arguments.request.dataset = arguments.places.front();
          arguments.request.further_datasets.assign(arguments.places.begin() + 1, arguments.places.end());
        }
        resume_command(arguments.first, arguments.request, arguments.flags, arguments.reporting);
      });
  resume->footer("Every flag of a run may follow, and changes what is remembered.");
  resume->add_option("OUT", arguments.first, "The output folder of a run")->required();
  resume->add_option("--dataset", arguments.places, "Where each recording is now, if one has moved")
      ->allow_extra_args(false)
      ->type_name("PATH");

  add("inspect", "Show a dataset's layout, camera and warnings",
      [&] { inspect_command(arguments.first, arguments.flags.resolve()); })
      ->add_option("DATASET", arguments.first)
      ->required();
  add("config", "Print every option as TOML", [&] { fmt::print("{}", arguments.flags.resolve().to_toml()); });

  CLI::App* synth = add("synth", "Generate a recording with exact poses",
                        [&] { synth_command(arguments.first, arguments.recording); });
  synth->add_option("OUT", arguments.first)->required();
  add_synth_flags(*synth, arguments.recording);

  CLI::App* frames = add("frames", "Write a run's preprocessed frames, with poses, for NumPy", [&] {
    frames_command(arguments.first, arguments.second, arguments.output, arguments.corrected);
  });
  frames->add_option("OUT", arguments.first, "The output folder of a run")->required();
  frames->add_option("TRAJECTORY", arguments.second, "Frames without a pose in it are left out")->required();
  frames->add_flag("--corrected", arguments.corrected, "With the run's calibration and masks applied");
  frames->add_option("-o,--output", arguments.output, "The .npy file to write")->required();
}

void add_tool_commands(const AddCommand& add, Arguments& arguments) {
  CLI::App* eval = add("eval", "Measure a trajectory, a surface or a whole run",
                       [&] { eval_command(arguments.eval, arguments.flags.resolve()); });
  eval->add_option("REFERENCE", arguments.eval.reference, "A trajectory, a dataset or a PLY surface")
      ->required();
  eval->add_option("ESTIMATE", arguments.eval.estimate, "A trajectory, a PLY surface or an output folder")
      ->required();
  eval->add_option("--threshold", arguments.eval.threshold, "For the F-score, in metres")
      ->check(CLI::PositiveNumber)
      ->capture_default_str();
  eval->add_flag("--no-align", arguments.eval.no_align, "Compare surfaces where they lie, without ICP");

  CLI::App* describe = add("describe", "Write the learned descriptors of an image, for NumPy", [&] {
    describe_command(arguments.first, arguments.output, arguments.flags.resolve());
  });
  describe->add_option("IMAGE", arguments.first)->required();
  describe->add_option("-o,--output", arguments.output, "The .npy file to write")->required();
}

void add_result_commands(const AddCommand& add, Arguments& arguments) {
  CLI::App* convert =
      add("export", "Write a finished run for another program", [&] { export_run(arguments.conversion); });
  convert->add_option("OUT", arguments.conversion.workspace, "The output folder of a run")->required();
  convert->add_option("--format", arguments.conversion.format)
      ->check(CLI::IsMember(export_formats()))
      ->required();
  convert->add_option("-o,--output", arguments.conversion.folder)->type_name("FOLDER")->required();
  convert
      ->add_option("--crop", arguments.conversion.crop,
                   "For a solid: a box around the object, in metres in the frame of model.glb")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->expected(6)
      ->type_name("x0,y0,z0,x1,y1,z1");
  convert
      ->add_option("--dataset", arguments.conversion.datasets,
                   "Where each recording is now, if one has moved")
      ->allow_extra_args(false)
      ->type_name("PATH");
  convert
      ->add_option("--cell", arguments.conversion.cell,
                   "For an occupancy map: the side of a cell; 0.05 by default")
      ->type_name("METRES");
  convert
      ->add_option("--band", arguments.conversion.band,
                   "For an occupancy map: the heights at which things are in the way; 0.1,1.5 by default")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->expected(2)
      ->type_name("LOW,HIGH");
  convert->add_flag("--top-view", arguments.conversion.top_view, "For a plan: draw it over the model");

  CLI::App* place = add("localize", "Find the poses of new frames or photographs in a finished run", [&] {
    localize_command(arguments.first, arguments.second, arguments.output, arguments.flags.resolve(),
                     arguments.request);
  });
  place->add_option("OUT", arguments.first, "The output folder of a run")->required();
  place->add_option("DATASET", arguments.second, "A recording, a folder of photographs, or one")->required();
  place->add_option("-o,--output", arguments.output, "The file of TUM rows to write")
      ->type_name("FILE")
      ->required();
}

void add_geometry_commands(const AddCommand& add, Arguments& arguments) {
  CLI::App* pair = add("register", "Align two clouds and print target_from_source",
                       [&] { register_command(arguments.pair); });
  pair->add_option("SOURCE", arguments.pair.source, "A PLY file")->required();
  pair->add_option("TARGET", arguments.pair.target, "A PLY file")->required();
  pair->add_option("--method", arguments.pair.method, "How the pose is found before ICP")
      ->check(CLI::IsMember({"fpfh", "equivariant", "cvo"}))
      ->capture_default_str();
  pair->add_option("--weights", arguments.pair.weights,
                   "Of the equivariant encoder, in place of the built-in ones")
      ->type_name("FILE");

  CLI::App* query = add("query", "Print the class probabilities at points, as CSV",
                        [&] { query_command(arguments.first, arguments.places); });
  query->add_option("OUT", arguments.first, "The output folder of a run with labels, or its semantic.rvm")
      ->required();
  query
      ->add_option("POINTS", arguments.places,
                   "Each as x,y,z in the frame of mesh.ply; or a PLY or text file")
      ->required();

  CLI::App* graph = add("optimize", "Optimise an SE(3) pose graph, pruning false loops",
                        [&] { optimize_command(arguments.first, arguments.output); });
  graph->add_option("IN", arguments.first, "A g2o file")->required();
  graph->add_option("-o,--output", arguments.output, "The g2o file to write")->required();
}

int parse_and_run(int argc, char** argv) {
  CLI::App app("Turns an RGB-D recording into a camera trajectory, a surfel model and a textured mesh.",
               "reconstruct");
  app.fallthrough()->require_subcommand(0, 1)->footer(kExamples);
  app.set_version_flag("--version", "reconstruct " RECONSTRUCT_VERSION "\nback ends: " RECONSTRUCT_BACKENDS);
  Arguments arguments;
  std::function<void()> action = [&] {
    if (arguments.request.dataset.empty()) throw InputError("give a dataset or a subcommand; see --help");
    arguments.request.options = arguments.flags.resolve();
    run_command(arguments.request, arguments.reporting);
  };
  add_run_flags(app, arguments.request);
  app.add_option("--require", arguments.reporting.required,
                 "End with status 3 if the verdict is worse than this")
      ->check(CLI::IsMember({"good", "doubtful"}));
  app.add_flag("-q,--quiet", arguments.reporting.quiet, "Print only warnings and errors");
  app.add_flag("-v,--verbose", arguments.verbose, "Print details");
  add_option_flags(app, arguments.flags);
  const AddCommand add = [&](const char* name, const char* help, const std::function<void()>& chosen) {
    return app.add_subcommand(name, help)->footer("")->callback([&action, chosen] { action = chosen; });
  };
  add_dataset_commands(add, arguments);
  add_tool_commands(add, arguments);
  add_result_commands(add, arguments);
  add_geometry_commands(add, arguments);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (arguments.verbose) log::set_console_level(log::Level::kDebug);
  if (arguments.reporting.quiet) log::set_console_level(log::Level::kWarning);
  const auto limit = limit_process_threads(arguments.request.threads);
  with_threads(arguments.request.threads, action);
  return kDone;
}

int fail(const std::exception& error, ExitStatus status) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return status;
}

}  // namespace
}  // namespace reconstruct::cli

int main(int argc, char** argv) {
  using namespace reconstruct;
  // Image buffers come and go with every frame. Kept in the heap, they cost no page faults.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
  try {
    cli::clean_up_on_signals();
    const int status = cli::parse_and_run(argc, argv);
    if (!std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw std::system_error(errno, std::generic_category(), "standard output cannot be written");
    return status;
  } catch (const InputError& error) {
    return cli::fail(error, cli::kBadInput);
  } catch (const ReconstructionError& error) {
    return cli::fail(error, cli::kNoReconstruction);
  } catch (const std::exception& error) {
    return cli::fail(error, cli::kOtherFailure);
  }
}
