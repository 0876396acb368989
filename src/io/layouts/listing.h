#pragma once

#include <initializer_list>

#include "io/sequence.h"

// Finding a dataset's files.
namespace reconstruct {

struct StampedFile {
  double time = 0;
  fs::path path;
};
using StampedFiles = std::vector<StampedFile>;

/// The entries of a folder in order of name, without hidden ones. Empty when it cannot be listed.
std::vector<fs::path> entries_of(const fs::path& folder);

/// The first of `names` that is in the folder, whatever its case; else an empty path.
fs::path find_entry(const fs::path& folder, std::initializer_list<std::string_view> names);

/// The first entry whose name ends so; else an empty path.
fs::path find_ending(const fs::path& folder, std::string_view ending);

/// The images whose lower-case name contains `part`, stamped with the last number in the name, in that order.
StampedFiles list_images(const fs::path& folder, std::string_view part = "");

/// The images in the first of images/, color/, image/ and rgb/ that exists.
StampedFiles list_colour_folder(const fs::path& folder);

/// Like list_images(), for files with another extension.
StampedFiles list_numbered(const fs::path& folder, std::string_view ending);

/// Rows of `timestamp path`, in order of time and without repeats.
StampedFiles read_file_list(const fs::path& list);

/// Rows of `timestamp path timestamp path`, with depth in either place.
std::vector<FrameFiles> read_associations(const fs::path& list);

/// Pairs colour and depth one to one, nearest in time first, and notes what is left over.
void pair_by_time(const StampedFiles& colours, const StampedFiles& depths, Sequence& sequence);

/// Gives the n-th of some numbered poses the time of the n-th file.
Trajectory stamped_by_position(const Trajectory& numbered, const StampedFiles& files);

}  // namespace reconstruct
