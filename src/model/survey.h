#pragma once

#include "core/trajectory.h"
#include "kernels/pyramid.h"

namespace reconstruct {

/// What one frame shows of one coarse cell of space.
struct CellObservation {
  int cell = 0;
  float share = 0;                                     ///< Of the frame's pixels.
  float resolution = 0;                                ///< Proportional to the pixels per metre of surface.
  Eigen::Array3f log_colour = Eigen::Array3f::Zero();  ///< Of the mean.
  float colour_weight = 0;  ///< Little for a colour that is dark, and none for one that is clipped.
};

struct SurveyedFrame {
  int frame = 0;
  float sharpness = 1;  ///< Its fine contrast, as a share of the best among the frames around it.
  std::vector<CellObservation> observations;
};

/// A coarse look at which frames show what, from their preprocessed images.
struct Survey {
  int cells = 0;
  std::vector<SurveyedFrame> frames;  ///< Ascending. Empty for a recording without colour.
};

/// Surveys each frame of `fused` that has colour, and also the sharpest of the `members` between it and the
/// next.
Survey survey_frames(const std::vector<int>& members, const std::vector<int>& fused,
                     const std::vector<FramePose>& poses, const Frames& frames);

}  // namespace reconstruct
