#include "core/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/basic_file_sink.h>
#include <spdlog/sinks/stdout_sinks.h>

namespace reconstruct::log {
namespace {

spdlog::level::level_enum to_spdlog(Level level) {
  if (level == Level::kDebug) return spdlog::level::debug;
  return level == Level::kInfo ? spdlog::level::info : spdlog::level::warn;
}

/// Its first sink is the console.
spdlog::logger& logger() {
  static spdlog::logger instance = [] {
    spdlog::logger created("reconstruct", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    created.set_pattern("%v");
    created.set_level(spdlog::level::debug);
    created.flush_on(spdlog::level::info);
    created.sinks().front()->set_level(spdlog::level::info);
    return created;
  }();
  return instance;
}

}  // namespace

void set_console_level(Level level) { logger().sinks().front()->set_level(to_spdlog(level)); }

bool console_shows(Level level) { return logger().sinks().front()->should_log(to_spdlog(level)); }

void write(Level level, const std::string& message) { logger().log(to_spdlog(level), message); }

FileCopy::FileCopy(const std::filesystem::path& file) {
  auto sink = std::make_shared<spdlog::sinks::basic_file_sink_mt>(file.string());
  sink->set_pattern("%Y-%m-%d %T.%e %v");
  logger().sinks().push_back(std::move(sink));
}

FileCopy::~FileCopy() { logger().sinks().pop_back(); }

}  // namespace reconstruct::log
