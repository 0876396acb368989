#include "core/progress.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "core/job.h"
#include "core/log.h"

namespace reconstruct {
namespace {

constexpr size_t kBarWidth = 24;
constexpr double kBarInterval = 0.1;  // s
constexpr double kLineInterval = 5;   // s
constexpr const char* kClearLine = "\r\033[K";

}  // namespace

Progress::Progress(std::string task, size_t total)
    : task_(std::move(task)),
      total_(total),
      draws_bar_(isatty(STDERR_FILENO) != 0 && log::console_shows(log::Level::kInfo)) {}

Progress::~Progress() {
  if (draws_bar_) std::fputs(kClearLine, stderr);
  log::debug("  {}: {} in {:.2f} s", task_, done_, clock_.seconds());
}

void Progress::advance(size_t steps) {
  const std::lock_guard lock(mutex_);
  done_ = total_ > 0 ? std::min(done_ + steps, total_) : done_ + steps;
  if (Job* job = Job::current()) job->report(task_, done_, total_);
  const double now = clock_.seconds();
  if (now - last_report_ < (draws_bar_ ? kBarInterval : kLineInterval)) return;
  last_report_ = now;

  const double rate = done_ / now;
  const std::string figures = total_ == 0 ? fmt::format("{}, {:.1f}/s", done_, rate)
                                          : fmt::format("{}/{}, {:.1f}/s, {:.0f} s left", done_, total_, rate,
                                                        (total_ - done_) / rate);
  if (draws_bar_) {
    const std::string bar(total_ == 0 ? 0 : kBarWidth * done_ / total_, '#');
    fmt::print(stderr, "{}  {} [{:<{}}] {}", kClearLine, task_, bar, kBarWidth, figures);
  } else {
    log::info("  {}: {}", task_, figures);
  }
}

}  // namespace reconstruct
