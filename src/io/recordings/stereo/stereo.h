#pragma once

#include "io/recordings/listing/listing.h"
#include "io/recordings/stereo/stereo_calibration.h"

// What stereo folders and stereo bags share.
namespace reconstruct {

/// Takes the calibration from `dataset.stereo_calibration`, or else the recording's `own`, or else from a
/// small file in one of some folders. Throws InputError without any.
StereoCalibration choose_stereo_calibration(const std::optional<StereoCalibration>& own,
                                            const std::vector<fs::path>& folders, const StereoNames& names,
                                            const DatasetOptions& options, const Dataset& dataset);

/// Gives the dataset its cameras, and a frame for each pair of images. Both are swapped if the calibration
/// puts the right camera on the left.
void set_stereo(StereoCalibration& calibration, StampedFiles lefts, StampedFiles rights, Dataset& dataset);

}  // namespace reconstruct
