#pragma once

#include <deque>
#include <optional>

#include "core/cache.h"
#include "io/file.h"

namespace reconstruct {

/// `method` is "zstd", "lz4", "bz2", "zlib" or "gzip". Throws InputError unless that gives exactly `size`
/// bytes.
std::string decompress(std::string_view method, std::string_view bytes, uint64_t size);

/// The bytes as they are, unless they are a Zstandard frame.
std::string unpacked_if_zstd(std::string bytes);

/// The compressed stretches of a file, of which the last few that were used stay unpacked.
class ChunkedFile : public std::enable_shared_from_this<ChunkedFile> {
 public:
  struct Chunk {
    uint64_t offset = 0;
    uint64_t stored_size = 0;
    uint64_t size = 0;
    std::string method;
  };

  explicit ChunkedFile(const fs::path& path);

  /// Returns its number. All chunks are added before threads read any.
  int add(Chunk chunk);

  /// Reads a part of a chunk later, or with kWholeFile, a part of the file.
  std::function<std::string()> reader(int chunk, uint64_t offset, uint64_t size) const;
  static constexpr int kWholeFile = -1;

  /// The same now; fewer bytes where the chunk or the file ends.
  std::string read(int chunk, uint64_t offset, uint64_t size) const;

  /// The first place from `from` on, and before `end`, where `starts_record` accepts the bytes that follow.
  /// It is shown at least kLookAhead of them, unless the chunk ends sooner.
  std::optional<uint64_t> find(int chunk, uint64_t from, uint64_t end,
                               const std::function<bool(std::string_view)>& starts_record) const;
  static constexpr size_t kLookAhead = 512;

  const LargeFile file;

 private:
  std::deque<Chunk> chunks_;
  Cache<std::string> cache_;
};

}  // namespace reconstruct
