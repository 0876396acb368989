#pragma once

#include "pipeline/journal.h"
#include "pipeline/settings.h"

namespace reconstruct {

struct StageContext {
  const Dataset& dataset;
  const Settings& settings;
  const Backend& backend;
  fs::path given_poses;  ///< Empty unless the user has poses.
  fs::path workspace;    ///< Earlier stages are read from here, through Stored.
  fs::path output;       ///< The folder to write into.
  Journal& journal;
  std::vector<std::string> warnings;  ///< For the user; they are kept with the output.
};

/// A step of the pipeline: it reads files, calls an algorithm and writes files.
struct Stage {
  std::string name;
  int algorithm = 1;  ///< Raise it when the same input would give other output.
  Words sections;     ///< The sections of options that it reads.
  Words inputs;       ///< The stages that it reads, "dataset", "pose file", or a side input.
  void (*run)(StageContext& context) = nullptr;
};

Stage preprocess_stage();
Stage odometry_stage();
Stage submaps_stage();
Stage descriptors_stage();
Stage loops_stage(const Settings& settings);
Stage optimize_stage(const Settings& settings);
Stage refine_stage(const Settings& settings);
Stage poses_stage();

/// Fuses at the poses of the "refine" stage, or of the "poses" stage when the user gave some.
Stage export_stage(const Settings& settings, const std::string& pose_stage);

}  // namespace reconstruct
