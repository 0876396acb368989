#include "io/layouts/listing.h"

#include <algorithm>

#include "core/error.h"
#include "io/text.h"

namespace reconstruct {
namespace {

std::optional<double> last_number(std::string_view name) {
  constexpr std::string_view kDigits = "0123456789";
  const size_t end = name.find_last_of(kDigits) + 1;
  if (end == 0) return std::nullopt;
  size_t start = name.find_last_not_of(kDigits, end - 1) + 1;
  if (start >= 2 && name[start - 1] == '.' && kDigits.find(name[start - 2]) != std::string_view::npos) {
    start = name.find_last_not_of(kDigits, start - 2) + 1;
  }
  return parse_number(name.substr(start, end - start));
}

template <class Stamped>
std::vector<Stamped> in_order_without_repeats(std::vector<Stamped> items) {
  std::stable_sort(items.begin(), items.end(), [](const auto& a, const auto& b) { return a.time < b.time; });
  items.erase(
      std::unique(items.begin(), items.end(), [](const auto& a, const auto& b) { return a.time == b.time; }),
      items.end());
  return items;
}

template <class Predicate>
StampedFiles list_where(const fs::path& folder, const Predicate& wanted) {
  StampedFiles files;
  for (fs::path& entry : entries_of(folder)) {
    const std::string name = lower_case(entry.filename());
    const std::optional<double> number = last_number(entry.stem().string());
    if (number && wanted(name) && name.find("thumb") == std::string::npos)
      files.push_back({*number, std::move(entry)});
  }
  return in_order_without_repeats(std::move(files));
}

/// Fields [first, end) of a row: a timestamp, then a path that may hold spaces or backslashes.
StampedFile stamped_file(const Table& table, size_t row, size_t first, size_t end, const fs::path& folder) {
  const auto& fields = table.fields(row);
  const std::optional<double> time = parse_number(fields[first]);
  if (end < first + 2 || !time || !std::isfinite(*time) || parse_number(fields[first + 1]))
    table.reject_row(row, "expected a timestamp, then a file name");
  std::string name(fields[first + 1].begin(), fields[end - 1].end());
  std::replace(name.begin(), name.end(), '\\', '/');
  return {*time, folder / name};
}

}  // namespace

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (std::string name = entry.path().filename(); !name.starts_with('.')) names.push_back(std::move(name));
  }
  std::sort(names.begin(), names.end());
  std::vector<fs::path> entries;
  entries.reserve(names.size());
  for (const std::string& name : names) entries.push_back(folder / name);
  return entries;
}

fs::path find_entry(const fs::path& folder, std::initializer_list<std::string_view> names) {
  const std::vector<fs::path> entries = entries_of(folder);
  for (const std::string_view name : names) {
    for (const fs::path& entry : entries) {
      if (lower_case(entry.filename()) == name) return entry;
    }
  }
  return {};
}

fs::path find_ending(const fs::path& folder, std::string_view ending) {
  for (const fs::path& entry : entries_of(folder)) {
    if (lower_case(entry.filename()).ends_with(ending)) return entry;
  }
  return {};
}

StampedFiles list_images(const fs::path& folder, std::string_view part) {
  static constexpr std::array kExtensions{".png", ".jpg", ".jpeg", ".tif", ".tiff",
                                          ".exr", ".pgm", ".ppm",  ".bmp"};
  return list_where(folder, [&](const std::string& name) {
    return name.find(part) != std::string::npos &&
           std::any_of(kExtensions.begin(), kExtensions.end(),
                       [&](const char* e) { return name.ends_with(e); });
  });
}

StampedFiles list_colour_folder(const fs::path& folder) {
  return list_images(find_entry(folder, {"images", "color", "image", "rgb", "colour"}));
}

StampedFiles list_numbered(const fs::path& folder, std::string_view ending) {
  return list_where(folder, [&](const std::string& name) { return name.ends_with(ending); });
}

StampedFiles read_file_list(const fs::path& list) {
  Table table(list);
  table.drop_column_names();
  StampedFiles files;
  for (size_t row = 0; row < table.size(); ++row)
    files.push_back(stamped_file(table, row, 0, table.fields(row).size(), list.parent_path()));
  return in_order_without_repeats(std::move(files));
}

std::vector<FrameFiles> read_associations(const fs::path& list) {
  Table table(list);
  table.drop_column_names();
  std::vector<FrameFiles> frames;
  for (size_t row = 0; row < table.size(); ++row) {
    const auto& fields = table.fields(row);
    const size_t second = std::find_if(fields.begin() + 1, fields.end(), parse_number) - fields.begin();
    if (second == fields.size()) table.reject_row(row, "expected a timestamp and a file name, twice");
    StampedFile colour = stamped_file(table, row, 0, second, {});
    StampedFile depth = stamped_file(table, row, second, fields.size(), {});
    const auto names_depth = [](const StampedFile& file) {
      return lower_case(file.path).find("depth") != std::string::npos;
    };
    if (names_depth(colour) && !names_depth(depth)) std::swap(colour, depth);
    frames.push_back({colour.time, list.parent_path() / colour.path, list.parent_path() / depth.path});
  }
  return in_order_without_repeats(std::move(frames));
}

void pair_by_time(const StampedFiles& colours, const StampedFiles& depths, Sequence& sequence) {
  constexpr size_t kRivals = 4;
  std::vector<std::tuple<double, size_t, size_t>> candidates;
  for (size_t c = 0; c < colours.size(); ++c) {
    const size_t next = std::partition_point(depths.begin(), depths.end(),
                                             [&](const StampedFile& d) { return d.time < colours[c].time; }) -
                        depths.begin();
    for (size_t d = next - std::min(next, kRivals); d < std::min(next + kRivals, depths.size()); ++d) {
      const double gap = std::abs(depths[d].time - colours[c].time);
      if (gap <= kMaxTimeDifference) candidates.emplace_back(gap, c, d);
    }
  }
  std::sort(candidates.begin(), candidates.end());
  std::vector<bool> colour_used(colours.size());
  std::vector<bool> depth_used(depths.size());
  std::vector<FrameFiles> frames;
  for (const auto& [gap, c, d] : candidates) {
    if (colour_used[c] || depth_used[d]) continue;
    colour_used[c] = depth_used[d] = true;
    frames.push_back({colours[c].time, colours[c].path, depths[d].path});
  }
  sequence.frames = in_order_without_repeats(std::move(frames));

  const size_t paired = sequence.frames.size();
  if (paired == 0 && !colours.empty() && !depths.empty()) {
    reject_file(
        sequence.folder,
        "no colour image is within {} s of a depth image: colour starts at {:.3f} ({}), depth at {:.3f} ({})",
        kMaxTimeDifference, colours[0].time, colours[0].path.filename().string(), depths[0].time,
        depths[0].path.filename().string());
  }
  if (paired < std::max(colours.size(), depths.size())) {
    sequence.warnings.push_back(
        fmt::format("{} colour and {} depth images have no partner in time and are left out",
                    colours.size() - paired, depths.size() - paired));
  }
}

Trajectory stamped_by_position(const Trajectory& numbered, const StampedFiles& files) {
  Trajectory stamped;
  for (const auto& [position, pose] : numbered) {
    if (position < static_cast<double>(files.size()))
      stamped.push_back({files[static_cast<size_t>(position)].time, pose});
  }
  return stamped;
}

}  // namespace reconstruct
