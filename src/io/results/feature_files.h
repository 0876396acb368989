#pragma once

#include "core/cloud.h"
#include "io/file.h"

// The .sift and .descriptors files of a submap. `file` is for messages.
namespace reconstruct {

/// For descriptors with entries in [0, 0.5], as RootSIFT's are; each is stored in a byte.
std::string encode_features(const Features& features);
Features decode_features(std::string_view bytes, const fs::path& file);

std::string encode_descriptors(const SurfelDescriptors& descriptors);
SurfelDescriptors decode_descriptors(std::string_view bytes, const fs::path& file);

}  // namespace reconstruct
