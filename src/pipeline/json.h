#pragma once

#include <nlohmann/json.hpp>

#include "io/file.h"

namespace reconstruct {

using Json = nlohmann::ordered_json;

/// File names need not be UTF-8, so invalid bytes are replaced.
inline void write_json(const fs::path& file, const Json& json, int indent = 1) {
  write_file(file, json.dump(indent, ' ', false, Json::error_handler_t::replace) + '\n');
}

}  // namespace reconstruct
