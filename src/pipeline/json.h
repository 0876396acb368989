#pragma once

#include <nlohmann/json.hpp>

#include "io/file.h"

namespace reconstruct {

using Json = nlohmann::ordered_json;

/// File names need not be UTF-8, so invalid bytes are replaced.
inline std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

inline void write_json(const fs::path& file, const Json& json) {
  write_file(file, json_text(json, 1) + '\n');
}

}  // namespace reconstruct
