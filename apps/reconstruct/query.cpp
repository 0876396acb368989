// Asks a semantic map about points.
#include <fmt/format.h>

#include "commands.h"
#include "core/error.h"
#include "io/results/ply.h"
#include "io/table.h"
#include "pipeline/stored/semantic_file.h"

namespace reconstruct::cli {
namespace {

Points points_in_file(const fs::path& file) {
  if (file_starts_with(file, "ply")) return read_ply_cloud(file).points;
  Table table(file);
  table.use_columns({"x", "y", "z"});
  if (table.size() == 0) reject_file(file, "holds no points");
  Points points;
  for (size_t row = 0; row < table.size(); ++row)
    points.emplace_back(Eigen::Vector3d(table.numbers(row, 3).data()).cast<float>());
  return points;
}

Points points_typed(const std::vector<std::string>& words) {
  const std::string text = fmt::format("{}", fmt::join(words, " "));
  const std::vector<std::string_view> fields = split_fields(text);
  Points points(fields.size() / 3);
  for (size_t i = 0; i < fields.size(); ++i) {
    const std::optional<double> number = parse_number(fields[i]);
    if (!number || !std::isfinite(*number) || fields.size() % 3 != 0)
      reject("'{:.80}' is neither a file nor points, each as x,y,z", text);
    points[i / 3][i % 3] = *number;
  }
  return points;
}

/// A spreadsheet would run text that starts like a formula, so that gets an apostrophe first.
std::string csv_field(std::string text) {
  if (text.find_first_of("=+-@\t\r") == text.find_first_not_of(' ') && !trimmed(text).empty())
    text.insert(0, "'");
  if (text.find_first_of(",\"\n\r") == std::string::npos) return text;
  std::string field = "\"";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

}  // namespace

void query_command(const std::string& path, const std::vector<std::string>& places) {
  const SemanticMap map = read_semantic_map(path);
  std::error_code error;
  const Points points =
      places.size() == 1 && fs::exists(places[0], error) ? points_in_file(places[0]) : points_typed(places);
  const std::vector<int> labels = map.labels_at(points);
  const Descriptors probabilities = map.probabilities_at(points);
  fmt::print("x,y,z,label,class");
  for (const auto& [label, name] : map.classes) fmt::print(",{}", csv_field(name));
  for (size_t i = 0; i < points.size(); ++i) {
    fmt::print("\n{},{},{},{},{}", points[i].x(), points[i].y(), points[i].z(), labels[i],
               labels[i] < 0 ? "" : csv_field(map.classes.at(labels[i])));
    for (const float probability : probabilities.row(i)) fmt::print(",{:.3f}", probability);
  }
  fmt::print("\n");
}

}  // namespace reconstruct::cli
