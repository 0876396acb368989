#pragma once

#include <string>

#include "core/cloud.h"

namespace reconstruct {

/// Binary STL. It has no unit, so the vertices are written as they are.
std::string encode_stl(const Mesh& mesh);

}  // namespace reconstruct
