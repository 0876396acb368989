#pragma once

#include "core/cloud.h"
#include "io/file.h"

namespace reconstruct {

/// For descriptors with entries in [0, 0.5], as RootSIFT's are; each is stored in a byte.
void write_features(const fs::path& file, const Features& features);
Features read_features(const fs::path& file);

void write_descriptors(const fs::path& file, const SurfelDescriptors& descriptors);
SurfelDescriptors read_descriptors(const fs::path& file);

}  // namespace reconstruct
