#pragma once

#include "calibration/faults.h"
#include "calibration/sensor_prior.h"

namespace reconstruct {

/// The calibration of a recording's sensor, and the masks of what moved in front of it.
struct Corrections {
  Terms terms{};
  DepthNoise noise;
  /// The camera's path, which turns the lag and the rolling shutters into motion.
  std::vector<FramePose> path;
  Movers movers;
  /// For a stereo camera the range term is a constant offset of inverse depth, as an error of disparity is,
  /// and so it may change the scale.
  bool is_stereo = false;
  Faults faults;
  SensorPrior prior;  ///< Of the terms, for the joint adjustment.

  /// That offset is the range term together with this factor on inverse depth.
  float depth_gain() const { return is_stereo ? 1 / (1 - terms[kernels::kRange]) : 1; }
};

/// One frame as an ideal camera would have taken it.
Frame warped(const Frame& frame, const kernels::Optics& optics, const Sensor& sensor);

/// Returns the frames as an ideal camera with the stated intrinsics would have taken them: both images at one
/// instant, from the position of the colour camera, and without what moves. A frame is corrected each time
/// that it is loaded.
Frames corrected(const Frames& recorded, const Corrections& corrections);

/// The frames in which the terms are measured: with every correction but the resampling that the terms ask
/// for.
Frames unwarped(const Frames& recorded, Corrections corrections);

/// How far a change of the terms moves the images, rad: the root mean square over some pixels of some frames.
double shift_between(const Terms& before, const Terms& after, const CameraMotion& motion, int frames);

}  // namespace reconstruct
