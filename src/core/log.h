#pragma once

#include <fmt/core.h>

#include <filesystem>
#include <functional>
#include <string>
#include <utility>

namespace reconstruct::log {

enum class Level { kDebug, kInfo, kWarning };

/// The lowest level that reaches stderr.
void set_console_level(Level level);
bool console_shows(Level level);

/// To stderr unless the thread's Job is silent, and to the Job's own log.
void write(Level level, const std::string& message);

using Sink = std::function<void(const std::string& message)>;

/// Appends messages to a file, each with its time.
Sink file_sink(const std::filesystem::path& file);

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
