#pragma once

#include "io/recordings/dataset.h"

namespace reconstruct {

/// Whether the options of the section `input` can state the dataset's cameras in full.
bool fits_options(const Dataset& dataset);

/// A hash of the frames' times and contents, which survives copying and moving. The images are read for it
/// only when the file system says that one has been touched since the digest in the workspace was made.
std::string dataset_digest(const Dataset& dataset, const fs::path& workspace, int recording = 0);

std::string imu_digest(const Imu& imu);

}  // namespace reconstruct
