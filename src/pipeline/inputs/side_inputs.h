#pragma once

#include "io/recordings/dataset.h"
#include "io/side_inputs/detections_file.h"
#include "io/side_inputs/label_images.h"
#include "pipeline/inputs/settings.h"
#include "workspace/manifest.h"

namespace reconstruct {

DescriptorNetwork load_network(const DescriptorOptions& options);

/// Poses to fuse at, instead of estimating them.
struct GivenPoses {
  fs::path file;
  Trajectory poses;
  bool numbered = false;  ///< They are stamped with the frames' positions, not their times.
};

/// The classes that the user gave, as boxes or as images. At most one of the two is set.
struct LabelFiles {
  std::optional<DetectionsFile> detections;
  std::optional<LabelImages> images;
  Eigen::Vector2i colour_size{0, 0};  ///< Of the colour images that they were made in.

  bool are_given() const { return detections || images; }
};

/// What a run is given beside its recording. All is read first, so that a bad file is refused before any
/// stage runs.
struct SideInputs {
  std::optional<GivenPoses> poses;
  Trajectory priors;
  LabelFiles labels;
  NamedValues digests;  ///< Of their contents, by the names under which the steps are given them.
  FileWatch watch;      ///< Of the files that a step reads again.
};

SideInputs read_side_inputs(const Settings& settings, const Dataset& dataset, const fs::path& given_poses);

/// For frames that have no files: priors must be stamped with times.
SideInputs read_side_inputs(const Settings& settings, const Rig& rig);

}  // namespace reconstruct
