#pragma once

#include "io/file.h"
#include "labels/semantic_map.h"

namespace reconstruct {

/// Format RSM1; see docs/formats.md.
std::string encode_semantic_map(const SemanticMap& map);

/// Throws InputError. `file` is for its message.
SemanticMap decode_semantic_map(std::string_view bytes, const fs::path& file);

/// From that file, or from the output folder of a run.
SemanticMap read_semantic_map(const fs::path& path);

}  // namespace reconstruct
