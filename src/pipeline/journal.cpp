#include "pipeline/journal.h"

#include <cstring>

namespace reconstruct {

Journal::Journal(const fs::path& draft) : draft_(draft) {
  std::ifstream earlier(draft / kFileName);
  for (std::string line; std::getline(earlier, line);) {
    const size_t first = line.find('\t');
    const size_t second = line.find('\t', first + 1);
    if (second != std::string::npos)
      found_[line.substr(0, first)] = {line.substr(first + 1, second - first - 1), line.substr(second + 1)};
  }
  stream_.open(draft / kFileName, std::ios::app);
}

std::string Journal::checksum(const std::string& name, const std::string& text, const Words& files) const {
  std::string all = name + text;
  for (const std::string& file : files)
    all += fs::exists(draft_ / file) ? hash_file(draft_ / file) : "missing";
  return hash_bytes(all);
}

std::string Journal::remember(const std::string& name, const Words& files,
                              const std::function<std::string()>& compute) {
  if (draft_.empty()) return compute();
  if (const auto entry = found_.find(name); entry != found_.end()) {
    const auto& [sum, text] = entry->second;
    if (sum == checksum(name, text, files)) return text;
  }
  std::string text = compute();
  const std::string line = '\n' + name + '\t' + checksum(name, text, files) + '\t' + text;
  const std::lock_guard lock(mutex_);
  if (!(stream_ << line << std::flush))
    throw std::runtime_error((draft_ / kFileName).string() + ": cannot be written: " + std::strerror(errno));
  return text;
}

}  // namespace reconstruct
