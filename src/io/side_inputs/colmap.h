#pragma once

#include <optional>

#include "core/se3.h"
#include "io/file.h"

namespace reconstruct {

struct ColmapImage {
  std::string name;
  Pose world_from_camera = Pose::Identity();
};

/// The registered images of images.bin or images.txt.
std::vector<ColmapImage> read_colmap_images(const fs::path& file);

/// That file, given it or a folder that holds it, directly or in 0/, sparse/ or sparse/0/. Nothing for any
/// other file; throws InputError for any other folder.
std::optional<fs::path> find_colmap_images(const fs::path& path);

}  // namespace reconstruct
