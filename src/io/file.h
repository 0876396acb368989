#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

namespace reconstruct {

namespace fs = std::filesystem;

/// Throws InputError when the file cannot be read or is larger than `max_bytes`.
std::string read_file(const fs::path& file, size_t max_bytes = size_t{1} << 30);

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

void write_file(const fs::path& file, std::string_view bytes);

/// 16 hexadecimal digits of XXH3.
std::string hash_bytes(std::string_view bytes);
std::string hash_file(const fs::path& file);

template <class T>
std::string_view bytes_of(const T* values, size_t count = 1) {
  return {reinterpret_cast<const char*>(values), count * sizeof(T)};
}

}  // namespace reconstruct
