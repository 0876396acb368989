#include "io/side_inputs/toml_file.h"

#include <toml++/toml.h>

#include <algorithm>

#include "core/error.h"
#include "core/limits.h"
#include "io/text.h"

namespace reconstruct {
namespace {

std::optional<SettingValue> to_value(const toml::node& node) {
  if (const auto* value = node.as_boolean()) return value->get();
  if (const auto* value = node.as_string()) return value->get();
  if (const auto* value = node.as_integer(); value != nullptr && std::in_range<int>(value->get()))
    return static_cast<int>(value->get());
  if (const auto value = node.value<double>()) return *value;
  const toml::array* array = node.as_array();
  if (array == nullptr) return std::nullopt;
  Words words;
  Numbers numbers;
  for (const toml::node& item : *array) {
    if (const auto* word = item.as_string()) words.push_back(word->get());
    if (const auto number = item.value<double>()) numbers.push_back(*number);
  }
  if (words.size() == array->size()) return words;
  return numbers.size() == array->size() ? std::optional<SettingValue>(numbers) : std::nullopt;
}

/// Each point of a dotted key nests a table, and the library walks those by recursion. No configuration has
/// nearly this many points.
bool has_too_many_points(std::string_view text) {
  constexpr ptrdiff_t kMaxPoints = 5000;
  return std::ranges::count(text, '.') > kMaxPoints;
}

void flatten(const toml::table& table, const std::string& prefix, const fs::path& file,
             std::vector<TomlEntry>& entries) {
  if (std::ranges::count(prefix, '.') > limits::kNesting)
    reject_file(file, "has keys nested more than {} deep", limits::kNesting);
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    if (const toml::table* inner = node.as_table()) {
      flatten(*inner, key + '.', file, entries);
    } else if (const std::optional<SettingValue> value = to_value(node)) {
      entries.push_back({key, *value, node.source().begin.line});
    } else {
      reject_file(file, "line {}: no option takes a value like that of '{:.80}'", node.source().begin.line,
                  key);
    }
  }
}

std::optional<SettingValue> parse_toml_value(const std::string& text) {
  if (has_too_many_points(text)) return std::nullopt;
  try {
    return to_value(*toml::parse("value = " + text).get("value"));
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
}

/// Text that was copied from a web page has no-break spaces. Those after a line's first quote stay.
std::string with_plain_spaces(std::string text) {
  bool quoted = false;
  for (size_t i = 0; i < text.size(); ++i) {
    quoted = text[i] != '\n' && (quoted || text[i] == '"' || text[i] == '\'');
    if (!quoted && text.compare(i, 2, "\xC2\xA0") == 0) text.replace(i, 2, "  ");
  }
  return text;
}

}  // namespace

std::vector<TomlEntry> parse_toml(std::string text, const fs::path& file) {
  if (has_too_many_points(text))
    reject_file(file, "has too many dotted keys, or keys that are nested too deep");
  std::vector<TomlEntry> entries;
  try {
    flatten(toml::parse(with_plain_spaces(std::move(text))), "", file, entries);
  } catch (const toml::parse_error& error) {
    reject_file(file, "line {}: {}", error.source().begin.line, error.description());
  }
  return entries;
}

std::string parse_path_value(std::string_view text) {
  const std::optional<SettingValue> value = parse_toml_value(std::string(text));
  return value && std::holds_alternative<std::string>(*value) ? std::get<std::string>(*value)
                                                              : std::string(text);
}

SettingValue parse_setting_value(std::string_view text) {
  if (const auto value = parse_toml_value(std::string(text))) return *value;
  if (const auto number = parse_number(text)) return *number;
  const std::string_view items =
      text.starts_with('[') && text.ends_with(']') ? text.substr(1, text.size() - 2) : text;
  Words words;
  Numbers numbers;
  for (const std::string_view field : split_fields(items)) {
    words.emplace_back(field);
    if (const auto number = parse_number(field)) numbers.push_back(*number);
  }
  if (words.size() == 1 && items == text) return words.front();
  return !words.empty() && numbers.size() == words.size() ? SettingValue(numbers) : SettingValue(words);
}

}  // namespace reconstruct
