#include "core/setting.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <numeric>

#include "core/error.h"

namespace reconstruct {
namespace {

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

struct ToToml {
  std::string operator()(bool value) const { return value ? "true" : "false"; }
  std::string operator()(int value) const { return std::to_string(value); }
  std::string operator()(double value) const { return fmt::format("{}", value); }
  std::string operator()(const std::string& value) const {
    std::string text;
    for (const char letter : value) {
      const bool special =
          letter == '"' || letter == '\\' || std::iscntrl(static_cast<unsigned char>(letter)) != 0;
      text += special ? fmt::format("\\u{:04X}", static_cast<int>(letter)) : std::string(1, letter);
    }
    return '"' + text + '"';
  }
  template <class T>
  std::string operator()(const std::vector<T>& values) const {
    std::string list;
    for (const T& value : values) list += (list.empty() ? "" : ", ") + (*this)(value);
    return '[' + list + ']';
  }
};

struct IsAllowed {
  const Allowed& allowed;

  bool operator()(bool /*unused*/) const { return true; }
  bool operator()(int value) const { return (*this)(static_cast<double>(value)); }
  bool operator()(double value) const { return value >= allowed.min && value <= allowed.max; }
  bool operator()(const std::string& value) const {
    return allowed.any_path || allowed.any_text ||
           std::count(allowed.choices.begin(), allowed.choices.end(), value) > 0;
  }
  template <class T>
  bool operator()(const std::vector<T>& values) const {
    return std::all_of(values.begin(), values.end(), *this);
  }
};

template <class Number>
SettingValue unquoted(const std::string& text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && *end == '\0' ? SettingValue(number) : SettingValue(text);
}

/// Converts a value to the type of `like` where that is harmless: an integer or a quoted number to a number,
/// one word to a list of words, and an empty list to any list.
SettingValue widened(const SettingValue& value, const SettingValue& like) {
  if (const auto* text = std::get_if<std::string>(&value)) {
    if (std::holds_alternative<int>(like)) return unquoted<int>(*text);
    if (std::holds_alternative<double>(like)) return unquoted<double>(*text);
  }
  if (std::holds_alternative<int>(value) && std::holds_alternative<double>(like))
    return static_cast<double>(std::get<int>(value));
  if (std::holds_alternative<std::string>(value) && std::holds_alternative<Words>(like))
    return Words{std::get<std::string>(value)};
  if (value == SettingValue(Words{}) && std::holds_alternative<Numbers>(like)) return Numbers{};
  return value;
}

}  // namespace

AnySetting::AnySetting(std::string_view key, SettingValue value, Allowed allowed, std::string_view unit,
                       std::string_view help)
    : key_(key),
      value_(value),
      default_(std::move(value)),
      allowed_(std::move(allowed)),
      unit_(unit),
      help_(help) {}

void AnySetting::assign(const SettingValue& value) {
  SettingValue converted = widened(value, value_);
  if (converted.index() != value_.index() || !std::visit(IsAllowed{allowed_}, converted)) {
    reject("{} must be {}, not {}", key_, accepts(), std::visit(ToToml{}, value));
  }
  value_ = std::move(converted);
}

std::string AnySetting::value_as_toml() const { return std::visit(ToToml{}, value_); }

std::string AnySetting::default_as_toml() const { return std::visit(ToToml{}, default_); }

std::string AnySetting::accepts() const {
  if (is_text()) return is_path() ? "a path" : "any text";
  const std::string range = fmt::format("from {} to {}", allowed_.min, allowed_.max);
  const std::string choices = fmt::format("{}", fmt::join(allowed_.choices, ", "));
  const Words by_type{"true or false",     "a whole number " + range,     "a number " + range,
                      "one of " + choices, "a list of any of " + choices, "a list of numbers " + range};
  return by_type[value_.index()];
}

std::string suggestion(std::string_view typed, const Words& known) {
  const auto distance = [&](std::string_view word) {
    const auto last_part = [](std::string_view key) { return key.substr(key.rfind('.') + 1); };
    return std::min(edit_distance(typed, word), 2 + edit_distance(last_part(typed), last_part(word)));
  };
  const auto nearest = std::min_element(
      known.begin(), known.end(), [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  if (nearest == known.end() || distance(*nearest) > 2 + typed.size() / 5) return "";
  return "; did you mean " + *nearest + "?";
}

}  // namespace reconstruct
