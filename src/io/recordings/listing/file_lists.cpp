#include "io/recordings/listing/file_lists.h"

#include <fmt/core.h>

#include "core/parallel.h"
#include "io/recordings/listing/frame_numbers.h"
#include "io/table.h"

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

}  // namespace

StampedFiles read_file_list(const fs::path& list, Words& warnings) {
  Table table(list);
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
  return in_time_order(std::move(files));
}

std::vector<FrameFiles> read_associations(const fs::path& list) {
  Table table(list);
  table.select_columns({"rgbtimestamp rgbtime colortimestamp colortime timestamprgb trgb",
                        "rgbfile rgb color rgbpath colorfile rgbfilename",
                        "depthtimestamp depthtime timestampdepth tdepth",
                        "depthfile depth depthpath depthfilename"});
  table.drop_heading();
  std::vector<FrameFiles> frames;
  for (size_t row = 0; row < table.size(); ++row) {
    const auto& fields = table.fields(row);
    const size_t second = std::find_if(fields.begin() + 1, fields.end(), parse_number) - fields.begin();
    if (second == fields.size()) table.reject_row(row, "expected a timestamp and a file name, twice");
    StampedFile colour = stamped_file(table, row, 0, second);
    StampedFile depth = stamped_file(table, row, second, fields.size());
    const auto names_depth = [](const StampedFile& file) {
      return lower_case(file.path).find("depth") != std::string::npos;
    };
    if (names_depth(colour) && !names_depth(depth)) std::swap(colour, depth);
    frames.push_back({.time = colour.time,
                      .colour = beside(list, colour.path),
                      .depth = beside(list, depth.path),
                      .depth_time = depth.time});
  }
  return in_time_order(std::move(frames));
}

}  // namespace reconstruct
