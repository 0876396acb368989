#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace reconstruct {

using Words = std::vector<std::string>;
using Numbers = std::vector<double>;
using SettingValue = std::variant<bool, int, double, std::string, Words, Numbers>;

/// What a setting accepts: a range for numbers, choices for words, or any path or text.
struct Allowed {
  double min = 0;
  double max = 0;
  Words choices;
  bool any_path = false;
  bool any_text = false;
};

inline Allowed between(double min, double max) { return {min, max, {}}; }
inline Allowed one_of(Words choices) { return {0, 0, std::move(choices)}; }
inline Allowed any_text() { return {.any_text = true}; }
inline Allowed any_path() { return {.any_path = true}; }

/// One user option, with its default, unit, limits and help in one place.
class AnySetting {
 public:
  AnySetting(std::string_view key, SettingValue value, Allowed allowed, std::string_view unit,
             std::string_view help);

  /// Throws InputError when the value has the wrong type or is not allowed.
  void assign(const SettingValue& value);

  std::string_view key() const { return key_; }
  std::string_view section() const { return key_.substr(0, key_.find('.')); }
  std::string_view help() const { return help_; }
  std::string_view unit() const { return unit_; }
  const SettingValue& value() const { return value_; }
  bool is_path() const { return allowed_.any_path; }
  bool is_text() const { return allowed_.any_path || allowed_.any_text; }
  std::string value_as_toml() const;
  std::string default_as_toml() const;

  /// What is accepted, in words.
  std::string accepts() const;

 private:
  std::string_view key_;
  SettingValue value_;
  SettingValue default_;
  Allowed allowed_;
  std::string_view unit_;
  std::string_view help_;
};

template <class T>
class Setting : public AnySetting {
 public:
  Setting(std::string_view key, T value, Allowed allowed, std::string_view unit, std::string_view help)
      : AnySetting(key, std::move(value), std::move(allowed), unit, help) {}

  const T& operator()() const { return std::get<T>(value()); }
};

using SettingList = std::vector<AnySetting*>;

/// "; did you mean X?" for the known word nearest to a mistyped one, or nothing when none is near.
std::string suggestion(std::string_view typed, const Words& known);

// For tables of rival methods, whose entries have a `name` that is the value of an option.

template <class Table>
std::vector<std::string> names_in(const Table& table) {
  std::vector<std::string> names;
  for (const auto& entry : table) names.emplace_back(entry.name);
  return names;
}

template <class Table>
const auto& find_named(const Table& table, std::string_view name) {
  for (const auto& entry : table) {
    if (entry.name == name) return entry;
  }
  throw std::invalid_argument("no method is called " + std::string(name));
}

}  // namespace reconstruct
