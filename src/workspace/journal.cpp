#include "workspace/journal.h"

#include <algorithm>
#include <cstring>
#include <sstream>
#include <thread>

#include "core/job.h"
#include "core/progress.h"
#include "core/resources.h"
#include "io/locked_file.h"

namespace reconstruct {

Journal::Journal(const fs::path& draft, Role role) : draft_(draft), role_(role) {
  if (fs::exists(draft / kFileName)) add_entries(read_file(draft / kFileName), found_);
  std::error_code none;
  for (const fs::directory_entry& piece : fs::directory_iterator(draft / kSharedFolder, none))
    add_entries(read_file(piece.path()), found_);
  if (role == Role::kAssistant) fs::create_directories(draft / kSharedFolder);
  if (role == Role::kLeader) stream_.open(draft / kFileName, std::ios::app);
}

void Journal::add_entries(const std::string& lines, Entries& entries) {
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line);) {
    const size_t first = line.find('\t');
    const size_t second = line.find('\t', first + 1);
    if (second != std::string::npos)
      entries[line.substr(0, first)] = {line.substr(first + 1, second - first - 1), line.substr(second + 1)};
  }
}

std::string Journal::checksum(const Piece& piece, const std::string& text) const {
  std::string all = piece.name + text;
  for (const std::string& file : piece.files)
    all += fs::exists(draft_ / file) ? hash_file(draft_ / file) : "missing";
  return hash_bytes(all);
}

std::optional<std::string> Journal::try_piece(const Piece& piece,
                                              const std::function<std::string()>& compute) {
  if (draft_.empty()) return compute();
  const auto finished_in = [&](const Entries& entries) -> std::optional<std::string> {
    const auto entry = entries.find(piece.name);
    if (entry == entries.end()) return std::nullopt;
    const auto& [sum, text] = entry->second;
    return sum == checksum(piece, text) ? std::optional(text) : std::nullopt;
  };
  if (const auto text = finished_in(found_)) return *text;

  std::optional<LockedFile> claim;
  if (role_ == Role::kAssistant) {
    if (claim.emplace(draft_ / kSharedFolder / hash_bytes(piece.name), LockedFile::Wait::kNo).is_taken())
      return std::nullopt;
    Entries by_others;
    add_entries(claim->read(), by_others);
    if (const auto text = finished_in(by_others)) return *text;
  }
  std::string text = compute();
  const std::string line = '\n' + piece.name + '\t' + checksum(piece, text) + '\t' + text;
  if (claim) {
    claim->append(line);
    return text;
  }
  const std::lock_guard lock(mutex_);
  if (!(stream_ << line << std::flush))
    throw std::runtime_error((draft_ / kFileName).string() + ": cannot be written: " + std::strerror(errno));
  return text;
}

Words Journal::complete(const std::string& task, const std::vector<Piece>& pieces,
                        const std::function<std::string(size_t)>& compute, Order order) {
  constexpr std::chrono::milliseconds kPause(20);
  std::optional<Progress> progress;
  if (!task.empty()) progress.emplace(task, pieces.size());
  std::vector<std::optional<std::string>> lines(pieces.size());
  const auto attempt = [&](size_t i) {
    if (lines[i]) return;
    lines[i] = try_piece(pieces[i], [&] { return compute(i); });
    if (lines[i] && progress) progress->advance();
  };
  while (true) {
    if (order == Order::kParallel) parallel_for(pieces.size(), attempt);
    for (size_t i = 0; order == Order::kInTurn && i < pieces.size(); ++i) {
      attempt(i);
      release_free_memory();
    }
    if (std::ranges::all_of(lines, [](const auto& line) { return line.has_value(); })) break;
    std::this_thread::sleep_for(kPause);
    if (const Job* job = Job::current()) job->throw_if_cancelled();
  }
  return map_in_turn(lines.size(), [&](size_t i) { return std::move(*lines[i]); });
}

}  // namespace reconstruct
