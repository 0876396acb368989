#pragma once

#include <fmt/core.h>

#include <filesystem>
#include <string>
#include <utility>

namespace reconstruct::log {

enum class Level { kDebug, kInfo, kWarning };

/// The lowest level that reaches stderr.
void set_console_level(Level level);
bool console_shows(Level level);

void write(Level level, const std::string& message);

/// Appends messages of every level to a file for as long as it lives.
class FileCopy {
 public:
  explicit FileCopy(const std::filesystem::path& file);
  ~FileCopy();
  FileCopy(const FileCopy&) = delete;
  FileCopy& operator=(const FileCopy&) = delete;
};

template <class... Args>
void debug(fmt::format_string<Args...> text, Args&&... args) {
  write(Level::kDebug, fmt::format(text, std::forward<Args>(args)...));
}

template <class... Args>
void info(fmt::format_string<Args...> text, Args&&... args) {
  write(Level::kInfo, fmt::format(text, std::forward<Args>(args)...));
}

inline void warn(const std::string& message) { write(Level::kWarning, "warning: " + message); }

}  // namespace reconstruct::log
