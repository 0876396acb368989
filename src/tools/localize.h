#pragma once

#include "core/trajectory.h"
#include "io/file.h"
#include "reconstruct/options.h"

namespace reconstruct {

/// The poses, in the world of a finished run, of those frames of `dataset` that are surely in it. That may be
/// any recording, a folder of photographs, or one. `options` say how it is read, and `memory` bounds the
/// caches, in bytes. Throws InputError.
Trajectory localize(const fs::path& workspace, const fs::path& dataset, const Options& options,
                    size_t memory);

}  // namespace reconstruct
