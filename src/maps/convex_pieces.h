#pragma once

#include "maps/upright_scan.h"

namespace reconstruct {

/// Covers the surface with at most `count` thin convex slabs, each given by its corners. Their fronts lie on
/// the surface, so a box stays hollow. The slab that fits worst is split first, and what faces up counts
/// most, as things rest on it.
std::vector<Points> convex_pieces(const UprightScan& scan, size_t count);

}  // namespace reconstruct
