#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "reconstruct/control.h"
#include "reconstruct/error.h"
#include "reconstruct/options.h"
#include "reconstruct/verdict.h"

namespace reconstruct {

struct RunRequest {
  std::filesystem::path dataset;  ///< Or the output folder of a Mapper, to go on there.
  std::filesystem::path output;
  Options options;
  std::filesystem::path poses;   ///< A TUM or Redwood file of poses to fuse with, instead of estimating them.
  std::string from;              ///< Recompute this stage and those after it, even when cached.
  std::string until;             ///< Stop after this stage.
  std::string only;              ///< Recompute this stage alone; those before it must be cached.
  std::string backend = "auto";  ///< "auto", "cpu" or "cuda".
  int threads = 0;               ///< 0 takes every core.
  /// GB that caches are sized from. 0 takes a quarter of what the machine and the control group allow.
  double memory = 0;
  /// More recordings of the same place, to be joined with the first into one model.
  std::vector<std::filesystem::path> further_datasets = {};
  /// Only computes pieces of the next unfinished stage, beside other processes that do the same. A later run
  /// without this finishes the stage from them.
  bool assist = false;
  /// Begins with the stage "online", which maps the frames one after another, as a Mapper does.
  bool online = false;
};

struct StageResult {
  std::string name;
  bool cached = false;
  double seconds = 0;
  int posed_frames = 0;       ///< For stages that write a trajectory.
  std::optional<double> ate;  ///< Its error in metres, where the dataset has reference poses.
};

struct RunResult {
  int frames = 0;
  std::vector<StageResult> stages;
  std::vector<std::string> warnings;
  double seconds = 0;
  /// With `assist`, the name to give as `until` to finish what was worked on. Empty if all stages are
  /// finished.
  std::string assisted = {};
  /// How far the model can be trusted, and why not further. A run that made no model has none.
  std::optional<Verdict> verdict = {};
  std::vector<Doubt> doubts = {};
};

/// Runs the pipeline, reusing valid stages in `output`. Throws InputError or ReconstructionError.
RunResult run(const RunRequest& request);

/// The same with progress; it may also throw Cancelled.
RunResult run(const RunRequest& request, const Control& control);

struct DatasetInfo {
  std::string layout;
  int frames = 0;
  int width = 0;
  int height = 0;
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  double depth_scale = 0;   ///< Units per metre.
  double median_depth = 0;  ///< m
  int reference_poses = 0;
  std::vector<std::string> warnings;
};

/// Opens a dataset as run() would, and writes nothing. Throws InputError.
DatasetInfo inspect(const std::filesystem::path& dataset, const Options& options = {});

}  // namespace reconstruct
