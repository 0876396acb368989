#pragma once

#include "io/results/ply_stream.h"

namespace reconstruct {

/// LAS 1.4 with points of format 7, which have colour: in steps of 0.1 mm, in a local system of metres.
void write_las(const StoredPly& cloud, const Pose& motion, const ByteSink& sink);

}  // namespace reconstruct
