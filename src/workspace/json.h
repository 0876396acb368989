#pragma once

#include <nlohmann/json.hpp>

#include "core/se3.h"
#include "io/text.h"

namespace reconstruct {

using Json = nlohmann::ordered_json;

/// File names need not be UTF-8, so invalid bytes are replaced.
inline std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

/// Text that must come back byte for byte: a string where it is UTF-8, and else the list of its bytes.
inline Json exact_text(const std::string& text) {
  return is_utf8(text) ? Json(text) : Json(std::vector<uint8_t>(text.begin(), text.end()));
}

inline std::string from_exact_text(const Json& json) {
  if (json.is_string()) return json;
  const auto bytes = json.get<std::vector<uint8_t>>();
  return {bytes.begin(), bytes.end()};
}

/// Four rows of four.
inline Json rows_of(const Pose& pose) {
  Json rows;
  for (int row = 0; row < 4; ++row) rows.push_back({pose(row, 0), pose(row, 1), pose(row, 2), pose(row, 3)});
  return rows;
}

inline void write_json(const fs::path& file, const Json& json) {
  write_file(file, json_text(json, 1) + '\n');
}

}  // namespace reconstruct
