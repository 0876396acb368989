#include "io/side_inputs/detections_file.h"

#include <fmt/format.h>

#include <span>

#include "core/error.h"
#include "core/limits.h"
#include "core/trajectory.h"
#include "io/table.h"

namespace reconstruct {
namespace {

constexpr size_t kClassField = 5;

/// It may have spaces.
std::string class_name(const Table& table, size_t row) {
  const auto& fields = table.fields(row);
  const auto name = std::span(fields).subspan(std::min(kClassField, fields.size()));
  if (name.size() < 2 || (name.size() > 2 && parse_number(name.front()) && parse_number(name[1])))
    table.reject_row(
        row, fmt::format("expected timestamp x0 y0 x1 y1 class score, found {} fields", fields.size()));
  return fmt::format("{}", fmt::join(name.first(name.size() - 1), " "));
}

std::map<std::string, int> number_classes(const Table& table) {
  std::map<std::string, int> labels;
  for (size_t row = 0; row < table.size(); ++row) {
    const auto [entry, added] = labels.try_emplace(class_name(table, row));
    if (added && !is_utf8(entry->first))
      table.reject_row(row, "the class is in some other encoding; save the file as UTF-8");
    if (labels.size() > limits::kClasses)
      table.reject_row(row, fmt::format("there are more than {} classes", limits::kClasses));
  }
  const bool numbered = std::all_of(labels.begin(), labels.end(), [](const auto& entry) {
    const double number = parse_number(entry.first).value_or(-1);
    return number >= 0 && number <= INT32_MAX && number == std::floor(number);
  });
  int next = 0;
  for (auto& [name, label] : labels) label = numbered ? static_cast<int>(*parse_number(name)) : next++;
  return labels;
}

Detection read_row(const Table& table, size_t row) {
  const auto corner = [&](size_t field) {
    const double x = table.number(row, field);
    return Eigen::Vector2f(x, table.number(row, field + 1));
  };
  const Detection detection{
      {corner(1), corner(3)}, kNoLabel, static_cast<float>(table.number(row, table.fields(row).size() - 1))};
  if (detection.box.isEmpty()) table.reject_row(row, "x1 y1 must be the far corner of the box, not its size");
  if (detection.score < 0 || detection.score > 1)
    table.reject_row(row, "the score, which comes last, must be from 0 to 1");
  return detection;
}

}  // namespace

DetectionsFile read_detections(const fs::path& file) {
  Table table(file);
  table.use_columns({kTimeColumn, "x0 xmin left", "y0 ymin top", "x1 xmax right", "y1 ymax bottom",
                     "class label name category", "score confidence conf"});
  if (table.size() == 0) reject_file(file, "holds no detections");
  const std::map<std::string, int> labels = number_classes(table);
  DetectionsFile read{.file = file};
  for (const auto& [name, label] : labels) read.names[label] = name;
  float furthest = 0;
  for (size_t row = 0; row < table.size(); ++row) {
    Detection& detection = read.by_time[in_seconds(table.number(row, 0))].emplace_back(read_row(table, row));
    detection.label = labels.at(class_name(table, row));
    furthest = std::max(furthest, detection.box.max().maxCoeff());
  }
  if (furthest < 2) reject_file(file, "its boxes must be in pixels, not in shares of the image");
  return read;
}

DetectionsByFrame DetectionsFile::of_frames(const std::vector<double>& frame_times) const {
  std::vector<double> times;
  for (const auto& [time, detections] : by_time) times.push_back(time);
  const std::vector<int> partners = match_times(frame_times, times);
  if (std::all_of(partners.begin(), partners.end(), [](int partner) { return partner < 0; })) {
    reject_file(
        file,
        "none of its timestamps is within {} s of a frame; its first is {}, and the first frame is at {}",
        kMaxTimeDifference, times.front(), frame_times.front());
  }
  DetectionsByFrame all(frame_times.size());
  for (size_t i = 0; i < all.size(); ++i) {
    if (partners[i] >= 0) all[i] = by_time.at(times[partners[i]]);
  }
  return all;
}

}  // namespace reconstruct
