#include "core/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/basic_file_sink.h>

#include <atomic>
#include <cstdio>

#include "core/job.h"

namespace reconstruct::log {
namespace {

std::atomic<Level> console_level = Level::kInfo;

}  // namespace

void set_console_level(Level level) { console_level = level; }

bool console_shows(Level level) {
  const Job* job = Job::current();
  return level >= console_level && (job == nullptr || job->uses_console());
}

void write(Level level, const std::string& message) {
  if (console_shows(level)) std::fprintf(stderr, "%s\n", message.c_str());
  if (const Job* job = Job::current(); job != nullptr && job->log_copy) job->log_copy(message);
}

Sink file_sink(const std::filesystem::path& file) {
  const auto logger = std::make_shared<spdlog::logger>(
      "reconstruct", std::make_shared<spdlog::sinks::basic_file_sink_mt>(file.string()));
  logger->set_pattern("%Y-%m-%d %T.%e %v");
  logger->flush_on(spdlog::level::info);
  return [logger](const std::string& message) {
    logger->log(spdlog::level::info, spdlog::string_view_t(message));
  };
}

}  // namespace reconstruct::log
