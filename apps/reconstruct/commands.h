#pragma once

#include <optional>
#include <string>
#include <vector>

#include "reconstruct/run.h"

// One function per subcommand. Each prints its result to stdout, and throws when it fails.
namespace reconstruct {

struct SynthOptions;

namespace cli {

/// What the command does with a run's result.
struct Reporting {
  bool quiet = false;
  std::string required;  ///< The worst verdict that counts as success. Empty accepts any.
};

void run_command(RunRequest request, const Reporting& reporting);
void inspect_command(const std::string& dataset, const Options& options);
void synth_command(const std::string& folder, const SynthOptions& options);
void frames_command(const std::string& workspace, const std::string& poses, const std::string& output,
                    bool corrected);

/// `machine` has the flags that bound threads and memory.
void localize_command(const std::string& workspace, const std::string& dataset, const std::string& output,
                      const Options& options, const RunRequest& machine);

struct EvalArguments {
  std::string reference;
  std::string estimate;
  double threshold = 0.02;  ///< For the F-score, m.
  bool no_align = false;
};
void eval_command(const EvalArguments& arguments, const Options& options);

void describe_command(const std::string& image, const std::string& output, const Options& options);

struct RegisterArguments {
  std::string source;
  std::string target;
  std::string method = "fpfh";
  std::string weights;  ///< Of the equivariant encoder; empty for the built-in ones.
};
void register_command(const RegisterArguments& arguments);

void query_command(const std::string& path, const std::vector<std::string>& places);
void optimize_command(const std::string& input, const std::string& output);

/// The flags that set options, as typed.
struct OptionFlags {
  std::vector<std::string> presets;
  std::vector<std::string> files;
  std::vector<std::string> assignments;
  std::optional<std::string> intrinsics;
  std::optional<std::string> depth_scale;
  std::optional<std::string> frames;
  std::optional<std::string> stride;
  std::optional<std::string> priors;
  std::optional<std::string> detections;
  std::optional<std::string> labels;
  std::optional<std::string> masks;
  std::optional<std::string> crop;
  std::optional<std::string> up;
  std::optional<std::string> camera;
  std::optional<std::string> reference;
  bool strict = false;

  /// `options`, then the presets, then the files, then the flags.
  Options resolve(Options options = {}) const;
};

/// Runs again what `output` remembers. `given` has the flags of this call, and the recordings' new places if
/// they have moved.
void resume_command(const std::string& output, const RunRequest& given, const OptionFlags& flags,
                    const Reporting& reporting);

}  // namespace cli
}  // namespace reconstruct
