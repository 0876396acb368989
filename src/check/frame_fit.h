#pragma once

#include "core/cloud.h"
#include "reconstruct/reconstruction.h"
#include "registration/align.h"

// How well a finished result explains a sample of its frames. Nothing here decides anything.
namespace reconstruct {

/// One frame against the model, as the frame's pose shows it. The shares are of its pixels with depth.
struct ModelFit {
  double explained = 0;  ///< The model lies within the tolerance of the measured depth.
  double in_front = 0;   ///< The model stands where the frame saw free space.
  double masked = 0;     ///< They were taken to move, and are not counted in the two above.
  /// The share that was masked and is not in the model, although another frame saw it in the same place.
  double masked_but_still = 0;
  Eigen::Vector3d place = Eigen::Vector3d::Zero();  ///< The middle of what is not explained, in the world.
};

/// One frame against another that shows the same surface, at their final poses.
struct PairFit {
  int other = -1;
  Fit fit;
  /// How far aligning the two afresh moves the scene, in scene depths. It is 0 unless they then fit far
  /// better.
  double shift = 0;
};

struct FrameFit {
  int frame = 0;
  ModelFit model;
  std::optional<PairFit> next;     ///< With the next frame of the sample, which shows a slip between them.
  std::optional<PairFit> revisit;  ///< With a frame from another time, which shows drift or a false loop.
};

/// What is checked. It keeps references.
struct CheckedResult {
  const Frames& frames;
  const Frames::Loader&
      load_unmasked;  ///< As `frames.load`, with what was taken to move. Empty if nothing was.
  const std::vector<FramePose>& poses;
  const Mesh& model;
};

/// Surfels as a model that can be checked: each is the triangle around its disc.
Mesh splatted(const std::vector<Surfel>& surfels);

/// Measures an even sample of the frames of the main component.
std::vector<FrameFit> fit_frames(const CheckedResult& result, const AlignmentOptions& alignment);

}  // namespace reconstruct
