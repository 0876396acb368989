#include "io/recordings/listing/listing.h"

#include "io/images/codecs.h"
#include "io/recordings/listing/frame_numbers.h"
#include "io/text.h"

namespace reconstruct {
namespace {

std::vector<std::string> visible_names(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (std::string name = entry.path().filename(); !name.starts_with('.') && name != "__MACOSX")
      names.push_back(std::move(name));
  }
  std::sort(names.begin(), names.end());
  return names;
}

template <class Predicate>
StampedFiles list_where(const fs::path& folder, const Predicate& wanted) {
  std::vector<std::string> names = visible_names(folder);
  std::erase_if(names, [&](const std::string& name) {
    return !wanted(lower_case(name)) || contains_any(lower_case(name), {"thumb"});
  });
  return stamped(folder, names);
}

/// The same file, the same name in another format, or the same bytes.
bool is_copy(const fs::path& file, const fs::path& other) {
  if (file == other) return true;
  if (!file_starts_with(file, "") || !file_starts_with(other, "")) return false;
  return fs::path(file).replace_extension() == fs::path(other).replace_extension() ||
         hash_file(file) == hash_file(other);
}

template <class Item>
std::vector<Item> without_twins(std::vector<Item> items, fs::path Item::*image) {
  std::ranges::stable_sort(items, {}, &Item::time);
  std::vector<Item> kept;
  for (Item& item : items) {
    if (kept.empty() || kept.back().time != item.time) {
      kept.push_back(std::move(item));
    } else if (!is_copy(kept.back().*image, item.*image)) {
      kept.back().twins.push_back(item.*image);
    }
  }
  return kept;
}

}  // namespace

StampedFiles one_per_time(StampedFiles files) { return without_twins(std::move(files), &StampedFile::path); }

std::vector<FrameFiles> one_per_time(std::vector<FrameFiles> frames) {
  return without_twins(std::move(frames), &FrameFiles::depth);
}

StampedFiles stamped(const fs::path& folder, const std::vector<std::string>& names) {
  const std::vector<std::optional<double>> numbers = frame_numbers(names);
  StampedFiles files;
  for (size_t i = 0; i < names.size(); ++i) {
    if (numbers[i]) files.push_back({*numbers[i], folder / names[i]});
  }
  // Where "7.png" and "7 copy.png" have the same number, the original is kept. So is an image with a header.
  std::stable_sort(files.begin(), files.end(), [](const auto& a, const auto& b) {
    return std::pair(holds_bare_values(a.path), a.path.native().size()) <
           std::pair(holds_bare_values(b.path), b.path.native().size());
  });
  return one_per_time(std::move(files));
}

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> entries;
  for (const std::string& name : visible_names(folder)) entries.push_back(folder / name);
  return entries;
}

fs::path find_entry(const fs::path& folder, std::initializer_list<std::string_view> names) {
  const std::vector<std::string> present = visible_names(folder);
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
  for (const std::string& name : visible_names(folder)) {
    if (lower_case(name).ends_with(ending)) return folder / name;
  }
  return {};
}

bool is_image_name(const std::string& name) {
  const std::string ending = lower_case(fs::path(name).extension());
  return !ending.empty() &&
         contains_any(".png.jpg.jpeg.tif.tiff.exr.pgm.ppm.npy.npz.raw.bin.", {ending + '.'});
}

StampedFiles list_images(const fs::path& folder, std::string_view part) {
  return list_where(folder, [&](const std::string& name) {
    return name.find(part) != std::string::npos && is_image_name(name);
  });
}

StampedFiles list_numbered(const fs::path& folder, std::string_view ending) {
  return list_where(folder, [&](const std::string& name) { return name.ends_with(ending); });
}

StampedFiles list_depth_folder(const fs::path& folder) { return list_images(find_entry(folder, {"depth"})); }

}  // namespace reconstruct
