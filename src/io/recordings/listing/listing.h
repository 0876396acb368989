#pragma once

#include <algorithm>
#include <initializer_list>

#include "io/recordings/dataset.h"

// Finding a dataset's files. Names are compared in lower case, and hidden files do not exist.
namespace reconstruct {

struct StampedFile {
  double time = 0;
  fs::path path;
  Decoder decode;  ///< For an image within a file.
  Words twins;     ///< As in FrameFiles.
};
using StampedFiles = std::vector<StampedFile>;

/// Sorts by time. Of several with one time the first stays, and those that are not copies of it become its
/// twins.
StampedFiles one_per_time(StampedFiles files);
std::vector<FrameFiles> one_per_time(std::vector<FrameFiles> frames);

/// In order of name. Empty when the folder cannot be listed.
std::vector<fs::path> entries_of(const fs::path& folder);

/// The first of `names` that is in the folder; else an empty path.
fs::path find_entry(const fs::path& folder, std::initializer_list<std::string_view> names);
inline bool has_entry(const fs::path& folder, std::initializer_list<std::string_view> names) {
  return !find_entry(folder, names).empty();
}

/// The same, also looking one folder up.
fs::path find_here_or_above(const fs::path& folder, std::string_view name);

/// The first entry whose name ends so; else an empty path.
fs::path find_ending(const fs::path& folder, std::string_view ending);

/// The images whose name contains `part`, stamped by frame_numbers(), in that order.
StampedFiles list_images(const fs::path& folder, std::string_view part = "");

/// The same for files with another ending.
StampedFiles list_numbered(const fs::path& folder, std::string_view ending);

bool is_image_name(const std::string& name);

/// The named files of a folder, stamped and ordered in the same way.
StampedFiles stamped(const fs::path& folder, const std::vector<std::string>& names);

StampedFiles list_depth_folder(const fs::path& folder);

}  // namespace reconstruct
