#pragma once

#include "labels/fitting.h"
#include "pipeline/inputs/side_inputs.h"
#include "pipeline/values.h"

namespace reconstruct {

/// The user's boxes, in the pixels of the preprocessed frames.
DetectionsByFrame detections_in(const Preprocessed& recorded, const LabelFiles& files);

/// The classes of the preprocessed frames' pixels; empty if the user gave none. It keeps the references.
LabelSource label_source_for(const Preprocessed& recorded, const LabelFiles& files);

struct VotedSurfels {
  std::vector<Surfel> surfels;
  std::vector<float> trust;  ///< See trust_in().
};

/// What is known of a labelled model.
struct Semantics {
  std::vector<ClassCount> classes;
  SemanticMap map;
  std::vector<int> report_points;   ///< x, y, z in millimetres and the map's label, of some surfels.
  std::vector<int> report_normals;  ///< Theirs, in tenths.
};

/// From surfels with voted labels, which are read a tile at a time.
Semantics fit_semantics(size_t tiles, const std::function<VotedSurfels(size_t)>& voted_of, size_t total,
                        const Sensor& sensor, const LabelFiles& files);

}  // namespace reconstruct
