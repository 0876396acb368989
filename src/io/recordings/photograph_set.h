#pragma once

#include "io/recordings/listing/listing.h"

namespace reconstruct {

/// Photographs that have no depth.
struct PhotographSet {
  StampedFiles files;  ///< By the numbers in their names; or else, from 0, in the order of those.
  Camera camera;       ///< Without a size. Its focal length is 0 if nothing states it.
  Lens lens;
};

/// One image file, or the colour images of a folder that holds no depth; else none.
PhotographSet find_photographs(const fs::path& path, const InputOptions& options);

}  // namespace reconstruct
