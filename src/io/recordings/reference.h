#pragma once

#include "io/recordings/listing/listing.h"

// Finding a dataset's reference poses.
namespace reconstruct {

/// Sets the reference from poses that are listed in file order. If there are as many as frames, each belongs
/// to a frame, which still holds when a depth image has gone missing. Otherwise each belongs to a depth
/// image.
void set_reference_by_position(const Trajectory& numbered, const StampedFiles& depths, Dataset& dataset);

/// Redwood's poses: a *.log or *traj.txt that is not some program's estimate. Empty when there is none.
Trajectory redwood_reference(const fs::path& folder);

/// Takes the reference from there, or from a poses.txt of matrices or of TUM rows.
void find_reference(const fs::path& folder, const StampedFiles& depths, Dataset& dataset);

/// From a 4×4 matrix in each file. Those that hold no rigid motion are left out.
Trajectory read_pose_files(const StampedFiles& files);

}  // namespace reconstruct
