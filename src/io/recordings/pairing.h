#pragma once

#include "io/recordings/listing.h"

// Matching images with each other and with poses.
namespace reconstruct {

/// Pairs colour and depth one to one, nearest in time first. Without any colour, each depth image is a frame.
///
/// Two free-running cameras always leave some images over, which are counted. Where the stamps are frame
/// numbers, an image without a partner is a frame with a problem.
void pair_images(const StampedFiles& colours, const StampedFiles& depths, Dataset& dataset);

/// Sets the reference from poses that are listed in file order: one per frame if their number says so, which
/// holds when a depth image has gone missing, and else one per depth image.
void set_reference_by_position(const Trajectory& numbered, const StampedFiles& depths, Dataset& dataset);

/// From a 4×4 matrix in each file. Those that hold no rigid motion are left out.
Trajectory read_pose_files(const StampedFiles& files);

}  // namespace reconstruct
