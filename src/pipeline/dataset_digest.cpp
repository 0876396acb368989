#include "pipeline/dataset_digest.h"

#include <sys/stat.h>

#include "core/error.h"
#include "core/parallel.h"

namespace reconstruct {
namespace {

std::string status_of(const fs::path& file) {
  struct stat status {};
  stat(file.c_str(), &status);
  return fmt::format("{} {} {}.{} {}.{}", status.st_ino, status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

std::string content_of(const fs::path& file) {
  try {
    return hash_file(file);
  } catch (const InputError&) {
    return "unreadable";
  }
}

std::string digest_by(const Dataset& dataset, std::string (*identify)(const fs::path&)) {
  std::string text;
  for (const std::string& line : parallel_map(dataset.frames.size(), [&](size_t i) {
         const FrameFiles& frame = dataset.frames[i];
         return fmt::format("{} {} {}\n", frame.time, identify(frame.colour), identify(frame.depth));
       })) {
    text += line;
  }
  return hash_bytes(text);
}

}  // namespace

std::string dataset_digest(const Dataset& dataset, const fs::path& workspace) {
  const fs::path note = workspace / "stages" / "dataset.txt";
  const std::string status = digest_by(dataset, status_of);
  const auto note_for = [&](const std::string& digest) {
    return fmt::format("{} {}\n", digest, hash_bytes(digest + status));
  };
  if (fs::is_regular_file(note)) {
    const std::string noted = read_file(note);
    if (std::string digest = noted.substr(0, noted.find(' ')); noted == note_for(digest)) return digest;
  }
  std::string digest = digest_by(dataset, content_of);
  write_file(note, note_for(digest));
  return digest;
}

}  // namespace reconstruct
