#pragma once

#include "core/cloud.h"
#include "io/file.h"

namespace reconstruct {

void write_descriptors(const fs::path& file, const SurfelDescriptors& descriptors);
SurfelDescriptors read_descriptors(const fs::path& file);

}  // namespace reconstruct
