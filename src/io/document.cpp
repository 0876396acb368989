#include "io/document.h"

#include <yaml-cpp/yaml.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "core/error.h"
#include "core/limits.h"
#include "io/opencv_xml.h"
#include "io/text.h"

namespace reconstruct {
namespace {

using nlohmann::json;

/// Turns lenient JSON into strict JSON. It removes commas before a closing bracket, and replaces Python's NaN
/// and Infinity with empty lists. It refuses deep nesting.
std::string as_strict_json(std::string text, const fs::path& file) {
  int depth = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '"') {
      for (++i; i < text.size() && text[i] != '"'; ++i) i += text[i] == '\\' ? 1 : 0;
    } else if (text[i] == '[' || text[i] == '{') {
      if (++depth > limits::kNesting) reject_file(file, "is nested more than {} deep", limits::kNesting);
    } else if (text[i] == ']' || text[i] == '}') {
      --depth;
      if (const size_t before = text.find_last_not_of(" \t\n", i - 1);
          i > 0 && before < i && text[before] == ',')
        text[before] = ' ';
    } else if (text.compare(i, 3, "NaN") == 0) {
      // An empty list has the same length as NaN, and is not a number either.
      text.replace(i, 3, "[] ");
    } else if (const size_t length = text[i] == '-' ? 9 : 8;
               text.compare(i + length - 8, 8, "Infinity") == 0) {
      text.replace(i, length, "[]" + std::string(length - 2, ' '));
    }
  }
  return text;
}

/// `budget` limits the number of values, because aliases let a small file expand into very many.
json from_yaml(const YAML::Node& node, int depth, size_t& budget) {
  if (depth > limits::kNesting || budget-- == 0) reject("is nested too deep, or repeats itself too often");
  if (node.IsScalar()) return node.Scalar();
  json value;
  for (const auto& item : node) {
    if (node.IsMap()) {
      value[item.first.Scalar()] = from_yaml(item.second, depth + 1, budget);
    } else {
      value.push_back(from_yaml(item, depth + 1, budget));
    }
  }
  return value;
}

/// YAML forbids tabs. One stands for the step by which the file first indents.
std::string without_tabs(const std::string& text) {
  constexpr size_t kLongestStep = 8;
  const size_t indented = text.find("\n ");
  const size_t step = indented == std::string::npos
                          ? 1
                          : std::min(text.find_first_not_of(' ', indented + 1) - indented - 1, kLongestStep);
  std::string spaced;
  for (const char letter : text) spaced.append(letter == '\t' ? step : 1, letter == '\t' ? ' ' : letter);
  return spaced;
}

json parse_yaml(std::string text, const fs::path& file) {
  if (text.starts_with("%YAML:")) text.front() = '#';  // OpenCV's own spelling of the directive.
  for (size_t at = 0; (at = text.find("\xC2\xA0", at)) != std::string::npos;) text.replace(at, 2, "  ");
  text = without_tabs(text);
  try {
    size_t budget = text.size() + 1;
    return from_yaml(YAML::Load(text), 0, budget);
  } catch (const std::exception& error) {
    reject_file(file, "{:.200}", error.what());
  }
}

json parse_assignments(std::string_view text) {
  json values = json::object();
  for (size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    const std::string_view line = text.substr(start, end - start);
    if (const size_t mark = line.find_first_of("=:"); mark < line.find('#'))
      values[std::string(line.substr(0, mark))] = line.substr(mark + 1);
  }
  return values;
}

std::optional<double> number_in(std::string_view text) {
  const std::optional<double> number = parse_number(trimmed(text));
  return number ? number : parse_number(respelled_number(text).value_or(""));
}

}  // namespace

Document Document::read(const fs::path& file) {
  const std::string text = read_text(file);
  const std::string ending = lower_case(file.extension());
  if (ending == ".json" || trimmed(text).starts_with('{')) return from_json(text, file);
  const bool is_yaml = ending == ".yaml" || ending == ".yml" || text.starts_with("%YAML");
  return {std::make_shared<json>(is_yaml            ? parse_yaml(text, file)
                                 : ending == ".xml" ? parse_opencv_xml(text, file)
                                                    : parse_assignments(text)),
          std::make_shared<fs::path>(file), ""};
}

Document Document::from_json(const std::string& text, const fs::path& file) {
  try {
    return {std::make_shared<json>(json::parse(as_strict_json(text, file), nullptr, true, true)),
            std::make_shared<fs::path>(file), ""};
  } catch (const json::exception& error) {
    const std::string_view cause = error.what();
    reject_file(file, "{:.200}", cause.substr(cause.find(' ') + 1));
  }
}

Document Document::child(const json& value, std::string_view key) const {
  return {{value_, &value}, file_, fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", trimmed(key))};
}

bool Document::is_object() const { return value_->is_object(); }

bool Document::is_text() const { return value_->is_string(); }

std::optional<Document> Document::find(std::string_view key) const {
  if (!is_object()) return std::nullopt;
  if (const auto exact = value_->find(key); exact != value_->end()) return child(*exact, key);
  for (const auto& [name, value] : value_->items()) {
    if (lower_case(std::string(trimmed(name))) == lower_case(std::string(key))) return child(value, name);
  }
  return std::nullopt;
}

Document Document::at(std::string_view key) const {
  std::optional<Document> found = find(key);
  if (!found) child(*value_, key).reject_value("is missing");
  return std::move(*found);
}

std::vector<Document> Document::items() const {
  std::vector<Document> all;
  if (!value_->is_structured()) return all;
  for (const auto& [name, value] : value_->items()) all.push_back(child(value, name));
  return all;
}

double Document::number() const {
  const std::optional<double> value = value_->is_number()   ? value_->get<double>()
                                      : value_->is_string() ? number_in(text())
                                                            : std::nullopt;
  if (!value || !(std::abs(*value) <= limits::kMagnitude))
    reject_value(value_->is_string() ? fmt::format("must be a finite number, not '{:.40}'", text())
                                     : "must be a finite number");
  return *value;
}

std::vector<double> Document::numbers() const {
  if (is_object()) return at("data").numbers();
  std::vector<double> values;
  if (value_->is_string() && !number_in(text())) {
    std::string list = text();
    std::replace_if(
        list.begin(), list.end(), [](char letter) { return std::strchr("[]()", letter) != nullptr; }, ' ');
    for (const std::string_view field : split_fields(list))
      values.push_back(Document(std::make_shared<json>(field), file_, path_).number());
  } else if (value_->is_array()) {
    for (const Document& item : items()) {
      const std::vector<double> more = item.numbers();
      values.insert(values.end(), more.begin(), more.end());
    }
  } else if (!value_->is_null()) {
    values.push_back(number());
  }
  return values;
}

std::vector<double> Document::numbers(size_t count) const {
  std::vector<double> values = numbers();
  if (values.size() != count)
    reject_value(fmt::format("must hold {} finite numbers, not {}", count, values.size()));
  return values;
}

std::string Document::text() const {
  if (!value_->is_string()) reject_value("must be text");
  return value_->get<std::string>();
}

void Document::reject_value(const std::string& cause) const {
  reject_file(*file_, "'{:.200}' {}", path_, cause);
}

}  // namespace reconstruct
