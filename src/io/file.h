#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace reconstruct {

namespace fs = std::filesystem;

/// Throws InputError when the file cannot be read or is larger than `max_bytes`.
std::string read_file(const fs::path& file, size_t max_bytes = size_t{1} << 30);

/// A file of any size, read in pieces from any thread.
class LargeFile {
 public:
  /// Throws InputError when it cannot be opened.
  explicit LargeFile(const fs::path& file);

  uint64_t size() const { return size_; }
  /// Fewer bytes where the file ends. Throws InputError for a piece of more than 1 GB.
  std::string read(uint64_t offset, uint64_t count) const;

 private:
  fs::path path_;
  std::shared_ptr<std::FILE> stream_;
  uint64_t size_;
};

/// Whether a path is a readable file that starts with these bytes.
bool file_starts_with(const fs::path& file, std::string_view magic);

/// Whether a path, which need not exist, is a folder or lies below it.
bool lies_within(const fs::path& path, const fs::path& folder);

/// Writes beside `file` and renames on commit(), so the file is always whole: old or new.
class OutputFile {
 public:
  static constexpr std::string_view kUnfinishedSuffix = ".unfinished";

  explicit OutputFile(fs::path file);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  fs::path file_;
  fs::path unfinished_;
  std::FILE* stream_;
};

using ByteSink = std::function<void(std::string_view bytes)>;

void write_file(const fs::path& file, std::string_view bytes);

/// Gives `file` the content of `source`, as a hard link where the file system has them.
void link_or_copy(const fs::path& source, const fs::path& file);

/// 16 hexadecimal digits of XXH3.
std::string hash_bytes(std::string_view bytes);
std::string hash_file(const fs::path& file);

template <class T>
std::string_view bytes_of(const T* values, size_t count = 1) {
  return {reinterpret_cast<const char*>(values), count * sizeof(T)};
}

}  // namespace reconstruct
