#pragma once

#include <map>

#include "io/file.h"

namespace reconstruct {

/// A zip or tar file, or anything compressed by gzip, bzip2, xz or Zstandard; by its first bytes.
bool is_archive(const fs::path& file);

struct Unpacked {
  size_t files = 0;
  size_t left_out = 0;  ///< Links, and entries whose paths lead outside.
  std::string damage;   ///< Why some entries could not be read; empty if all were.
};

/// Writes the archive's files under `folder`. A damaged zip file gives all its whole entries, and any other
/// archive those before the damage.
Unpacked unpack(const fs::path& archive, const fs::path& folder);

/// The entries of a small zip file in memory, by name. Throws InputError with the cause alone.
std::map<std::string, std::string> unzip(std::string_view bytes);

}  // namespace reconstruct
