#pragma once

#include "io/side_inputs/detections_file.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"

namespace reconstruct {

/// Labels surfels from the file of detections that the options name.
class Labeller {
 public:
  /// Keeps a reference to `stored`.
  Labeller(const StageContext& context, const Stored& stored);

  /// By the votes of these frames. `surfels` are in the world of `poses`.
  std::vector<int> labels(const Cloud& surfels, const std::vector<int>& voters,
                          const std::vector<FramePose>& poses) const;

  /// Every class of the file, and how many of the labels are its own.
  std::vector<ClassCount> census(const std::vector<int>& labels) const;

 private:
  const Frames& frames_;
  std::map<int, std::string> names_;
  DetectionsByFrame detections_;  ///< In the preprocessed frames' pixels.
};

}  // namespace reconstruct
