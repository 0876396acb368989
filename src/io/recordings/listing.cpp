#include "io/recordings/listing.h"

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

std::vector<std::string> names_in(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (std::string name = entry.path().filename(); !name.starts_with('.')) names.push_back(std::move(name));
  }
  std::sort(names.begin(), names.end());
  return names;
}

template <class Predicate>
StampedFiles list_where(const fs::path& folder, const Predicate& wanted) {
  StampedFiles files;
  for (const std::string& name : names_in(folder)) {
    const std::string lower = lower_case(name);
    const std::optional<double> number = last_number(std::string_view(name).substr(0, name.rfind('.')));
    if (number && wanted(lower) && lower.find("thumb") == std::string::npos)
      files.push_back({*number, folder / name});
  }
  // Of "7.png" and "7 copy.png", the original stays.
  std::stable_sort(files.begin(), files.end(), [](const auto& a, const auto& b) {
    return a.path.native().size() < b.path.native().size();
  });
  return in_time_order(std::move(files));
}

}  // namespace

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> entries;
  for (const std::string& name : names_in(folder)) entries.push_back(folder / name);
  return entries;
}

fs::path find_entry(const fs::path& folder, std::initializer_list<std::string_view> names) {
  const std::vector<std::string> present = names_in(folder);
  for (const std::string_view wanted : names) {
    for (const std::string& name : present) {
      if (lower_case(name) == wanted) return folder / name;
    }
  }
  return {};
}

fs::path find_here_or_above(const fs::path& folder, std::string_view name) {
  const fs::path here = find_entry(folder, {name});
  return here.empty() ? find_entry(folder / "..", {name}) : here;
}

fs::path find_ending(const fs::path& folder, std::string_view ending) {
  for (const std::string& name : names_in(folder)) {
    if (lower_case(name).ends_with(ending)) return folder / name;
  }
  return {};
}

StampedFiles list_images(const fs::path& folder, std::string_view part) {
  static constexpr std::array kExtensions{".png", ".jpg", ".jpeg", ".tif", ".tiff", ".exr"};
  return list_where(folder, [&](const std::string& name) {
    return name.find(part) != std::string::npos &&
           std::any_of(kExtensions.begin(), kExtensions.end(),
                       [&](const char* e) { return name.ends_with(e); });
  });
}

StampedFiles list_numbered(const fs::path& folder, std::string_view ending) {
  return list_where(folder, [&](const std::string& name) { return name.ends_with(ending); });
}

StampedFiles list_depth_folder(const fs::path& folder) { return list_images(find_entry(folder, {"depth"})); }

StampedFiles list_colour_folder(const fs::path& folder) {
  return list_images(find_entry(folder, {"rgb", "color", "colour", "images", "image"}));
}

}  // namespace reconstruct
