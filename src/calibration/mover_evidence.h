#pragma once

#include <opencv2/core.hpp>

#include "kernels/pyramid.h"

namespace reconstruct {

/// A frame at about 80×60 pixels, with the minimum and maximum around each pixel. A difference within that
/// range may come from an error of pose or calibration, and is not taken as motion.
struct CoarseFrame {
  explicit CoarseFrame(const Pyramid& pyramid);
  CoarseFrame(const Frames& frames, int position)
      : CoarseFrame(build_pyramid(frames.load(position, WithColour::kNo), frames.sensor)) {}

  PyramidLevel images;
  cv::Mat1f nearest;   ///< Inverse depth, within two pixels.
  cv::Mat1f furthest;  ///< Within one; 0 beside a hole.
  cv::Mat1f brightest;
  cv::Mat1f darkest;
};

/// The result of warping a frame into another, as masks over the first frame's pixels.
struct MotionEvidence {
  cv::Mat1b seen_through;  ///< There was free space where the pixel's surface is.
  cv::Mat1b same_surface;
  cv::Mat1b confirmed;  ///< It has the same colour too.
};

MotionEvidence motion_evidence(const CoarseFrame& frame, const CoarseFrame& other,
                               const Pose& other_from_frame);

/// Whether most of a mask's outline has something further away beside it, as a whole person's has.
bool stands_out(const CoarseFrame& frame, const cv::Mat1b& mask);

/// Spreads `seeds` over the surfaces that they lie on, as far as those are not `confirmed` to stand still.
cv::Mat1b whole_movers(const CoarseFrame& frame, const cv::Mat1b& seeds, const cv::Mat1b& confirmed);

}  // namespace reconstruct
