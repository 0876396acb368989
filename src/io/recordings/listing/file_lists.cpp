#include "io/recordings/listing/file_lists.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "core/parallel.h"
#include "io/recordings/listing/frame_numbers.h"
#include "io/results/trajectory_file.h"

namespace reconstruct {
namespace {

/// Fields [first, end) of a row: a timestamp, then a path.
StampedFile stamped_file(const Table& table, size_t row, size_t first, size_t end) {
  const auto& fields = table.fields(row);
  const std::optional<double> time = parse_number(fields[first]);
  if (end < first + 2 || !time || !std::isfinite(*time) || parse_number(fields[first + 1]))
    table.reject_row(row, "expected a timestamp, then a file name");
  if (parse_number(fields[end - 1]))
    table.reject_row(row, "expected a file name at the end; name the columns if there are more");
  std::string name(fields[first + 1].begin(), fields[end - 1].end());
  std::replace(name.begin(), name.end(), '\\', '/');
  return {in_seconds(*time), name};
}

/// A list that was made on a system that ignores case may differ from the files in their extension's.
fs::path beside(const fs::path& list, const fs::path& name) {
  fs::path file = list.parent_path() / name;
  std::error_code error;
  if (fs::exists(file, error)) return file;
  std::string upper = file.extension();
  for (char& letter : upper) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  for (const std::string& extension : {upper, lower_case(upper)}) {
    if (fs::path other = fs::path(file).replace_extension(extension); fs::exists(other, error)) return other;
  }
  return file;
}

/// A clock that is set goes back once, but durations or other figures go back in about every second row. Rows
/// that were shuffled do so too, and then their names are out of order as well.
std::optional<StampedFiles> numbered_if_unclocked(StampedFiles files) {
  const auto numbers =
      frame_numbers(map_in_turn(files.size(), [&](size_t i) { return files[i].path.filename().string(); }));
  size_t backwards = 0;
  for (size_t i = 1; i < files.size(); ++i) {
    if (!numbers[i - 1] || !(numbers[i - 1] < numbers[i])) return std::nullopt;
    backwards += files[i].time < files[i - 1].time ? 1 : 0;
  }
  if (backwards < std::max<size_t>(files.size() / 4, 2) || 4 * backwards > 3 * files.size())
    return std::nullopt;
  for (size_t i = 0; i < files.size(); ++i) files[i].time = *numbers[i];
  return files;
}

/// A logger that prints its times too coarsely gives several images the same. They keep the order of their
/// rows, and share the time until the next.
template <class Item>
std::vector<Item> with_distinct_times(std::vector<Item> items, fs::path Item::*image, const fs::path& list,
                                      Words& warnings) {
  std::set<std::pair<double, fs::path>> seen;
  std::erase_if(items, [&](const Item& item) { return !seen.emplace(item.time, item.*image).second; });
  std::ranges::stable_sort(items, {}, &Item::time);
  size_t moved = 0;
  double period = 1.0 / 30;  // The last rows go on at the pace of those before.
  for (auto first = items.begin(); first != items.end();) {
    const double time = first->time;
    const auto end = std::find_if(first, items.end(), [&](const Item& item) { return item.time != time; });
    if (end != items.end()) period = (end->time - time) / (end - first);
    moved += end - first - 1;
    for (int i = 0; first != end; ++first) first->time = time + period * i++;
  }
  if (moved > 0)
    warnings.push_back(
        fmt::format("{}: {} images have the time of the row before, so they are taken in the order of "
                    "their rows, at even intervals",
                    list.string(), moved));
  return one_per_time(std::move(items));
}

/// A row of associations: two names, each after its time, and perhaps a pose before, between or after them.
struct AssociatedRow {
  std::vector<StampedFile> images;
  std::vector<double> pose;  ///< A time, which may be missing, and tx ty tz qx qy qz qw.
};

AssociatedRow associated_row(const Table& table, size_t row) {
  const auto& fields = table.fields(row);
  AssociatedRow parts;
  for (size_t i = 0; i < fields.size();) {
    const size_t end = std::find_if(fields.begin() + i + 1, fields.end(), parse_number) - fields.begin();
    if (end > i + 1) {
      parts.images.push_back(stamped_file(table, row, i, end));
    } else {
      parts.pose.push_back(table.number(row, i));
    }
    i = end;
  }
  if (parts.images.size() != 2 || (!parts.pose.empty() && parts.pose.size() != 7 && parts.pose.size() != 8))
    table.reject_row(row,
                     "expected a timestamp and a file name, twice, and perhaps a pose of 7 or 8 numbers");
  return parts;
}

}  // namespace

StampedFiles read_file_list(const fs::path& list, Words& warnings) {
  Table table(list, read_text(list), limits::kFrames);
  table.use_columns({kTimeColumn, "filename file path name image filepath"});
  StampedFiles files;
  for (size_t row = 0; row < table.size(); ++row) {
    const StampedFile file = stamped_file(table, row, 0, table.fields(row).size());
    files.push_back({file.time, beside(list, file.path)});
  }
  if (std::optional<StampedFiles> numbered = numbered_if_unclocked(files)) {
    warnings.push_back(fmt::format(
        "{}: its times go back and forth while its files are in order, so the numbers in their names "
        "are used instead; associations.txt overrides that",
        list.string()));
    return std::move(*numbered);
  }
  return with_distinct_times(std::move(files), &StampedFile::path, list, warnings);
}

void read_associations(const fs::path& list, Dataset& dataset) {
  Table table(list, read_text(list), limits::kFrames);
  table.select_columns({"rgbtimestamp rgbtime colortimestamp colortime timestamprgb trgb",
                        "rgbfile rgb color rgbpath colorfile rgbfilename",
                        "depthtimestamp depthtime timestampdepth tdepth",
                        "depthfile depth depthpath depthfilename"});
  table.drop_heading();
  std::vector<FrameFiles> frames;
  std::map<fs::path, std::optional<Pose>> poses;  // By depth image.
  for (size_t row = 0; row < table.size(); ++row) {
    auto [images, pose] = associated_row(table, row);
    StampedFile& colour = images[0];
    StampedFile& depth = images[1];
    const auto names_depth = [](const StampedFile& file) {
      return lower_case(file.path).find("depth") != std::string::npos;
    };
    if (names_depth(colour) && !names_depth(depth)) std::swap(colour, depth);
    frames.push_back({.time = colour.time,
                      .colour = beside(list, colour.path),
                      .depth = beside(list, depth.path),
                      .depth_time = depth.time});
    if (!pose.empty()) poses[frames.back().depth] = pose_from_quaternion_row(std::span(pose).last(7));
  }
  const size_t warnings_before = dataset.warnings.size();
  dataset.frames = with_distinct_times(std::move(frames), &FrameFiles::depth, list, dataset.warnings);
  for (FrameFiles& frame : dataset.frames) {
    if (dataset.warnings.size() > warnings_before) frame.depth_time.reset();
    if (const auto found = poses.find(frame.depth); found != poses.end() && found->second)
      dataset.reference.push_back({frame.time, *found->second});
  }
}

}  // namespace reconstruct
