#pragma once

#include "calibration/calibration_loop.h"
#include "calibration/hypotheses.h"
#include "io/recordings/dataset.h"
#include "labels/voting.h"
#include "loops/find_loops.h"
#include "methods/catalogue.h"
#include "methods/descriptors/network.h"
#include "methods/priors/prior.h"
#include "model/model.h"
#include "online/online_map.h"
#include "optimization/line_process.h"
#include "reconstruct/options.h"
#include "sensor/recording.h"

namespace reconstruct {

/// The typed side of Options.
struct Settings {
  MethodOptions methods;
  DatasetOptions dataset;
  InputOptions input;
  InterpretationOptions interpretation;
  PreprocessOptions preprocess;
  AlignmentOptions alignment;
  OdometryOptions odometry;
  CalibrationOptions calibration;
  SubmapOptions submaps;
  DescriptorOptions descriptors;
  LoopOptions loops;
  PriorOptions priors;
  OptimizeOptions optimize;
  LabelOptions labels;
  RefineOptions refine;
  ExportOptions model;
  OnlineOptions online;

  bool needs_descriptors() const;
  bool odometry_weighs_labels() const {
    return labels.weighs_pairs() &&
           (methods.odometry_uses_classes() || (methods.odometry_uses_boxes() && labels.images().empty()));
  }

  /// For a stereo camera. `median_depth` is 0 where it is not known.
  void suit_stereo(const Rig& pair, double median_depth = 0);

  /// In the order of the stages.
  SettingList all();
  std::vector<const AnySetting*> all() const;
};

const Settings& settings_of(const Options& options);
std::string to_toml(const Settings& settings);

/// Frames as the options select them. For a stereo camera, it adds depth and suits the settings.
Recording open_frames(const Recording& recording, Settings& settings);

/// Opens a dataset as the options say.
Dataset open_dataset(const fs::path& path, const Options& options);

}  // namespace reconstruct
