#pragma once

#include <optional>
#include <vector>

#include "io/file.h"

namespace reconstruct {

/// The one way in for text: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and any line ending.
/// Returns UTF-8 with "\n", and without the Markdown fence that it may have been copied with.
std::string read_text(const fs::path& file);

/// As C writes them, and Microsoft's "-1.#INF" and "1.#QNAN".
std::optional<double> parse_number(std::string_view text);

/// C's spelling of a number that a person or a spreadsheet wrote otherwise: with a decimal comma, separators
/// of thousands, full-width digits, or another kind of minus. Nothing for any other text.
std::optional<std::string> respelled_number(std::string_view text);

bool is_utf8(const std::string& text);
std::string lower_case(std::string text);
std::string_view trimmed(std::string_view text);
bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts);

/// Spaces, tabs, semicolons, quotes and perhaps commas separate fields. A field that starts with # starts a
/// comment, unless it is a spreadsheet's error, such as #N/A.
std::vector<std::string_view> split_fields(std::string_view line, bool at_commas = true);

}  // namespace reconstruct
