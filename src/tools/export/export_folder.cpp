#include "tools/export/export_folder.h"

#include <fstream>

#include "core/error.h"

namespace reconstruct {
namespace {

constexpr const char* kListHeading = "reconstruct export 1";

}  // namespace

ExportFolder::ExportFolder(fs::path root, const std::string& format)
    : root_(std::move(root)), list_(root_ / (".reconstruct-" + format)) {
  std::ifstream lines(list_);
  std::string line;
  if (!std::getline(lines, line) || line != kListHeading) return;
  while (std::getline(lines, line)) {
    if (!line.empty() && !line.starts_with('/') && line.find("..") == std::string::npos)
      earlier_.insert(line);
  }
}

void ExportFolder::claim(const std::string& name, const std::function<bool()>& is_same) {
  const fs::path file = root_ / name;
  const std::lock_guard lock(mutex_);
  std::error_code error;
  fs::create_directories(file.parent_path(), error);
  if (error) reject_file(root_, "cannot be used for output: {}", error.message());
  if (!earlier_.contains(name)) {
    if (fs::exists(file) && !is_same())
      reject_file(
          file,
          "was not written by this export and would be replaced; move it, or choose another folder with -o");
    if (earlier_.empty() && written_.empty()) write_file(list_, std::string(kListHeading) + '\n');
    // The name is listed before the file is written, so that an export which was stopped can be repeated.
    std::ofstream(list_, std::ios::app) << name << '\n';
  }
  written_.insert(name);
}

void ExportFolder::write(const std::string& name, std::string_view bytes) {
  claim(name, [&] { return hash_file(root_ / name) == hash_bytes(bytes); });
  write_file(root_ / name, bytes);
}

void ExportFolder::write_in_parts(const std::string& name,
                                  const std::function<void(const ByteSink&)>& produce) {
  claim(name, [] { return false; });
  OutputFile file(root_ / name);
  produce([&](std::string_view bytes) { file.write(bytes); });
  file.commit();
}

size_t ExportFolder::finish() {
  std::string list = std::string(kListHeading) + '\n';
  for (const std::string& name : written_) list += name + '\n';
  for (const std::string& name : earlier_) {
    if (!written_.contains(name)) fs::remove(root_ / name);
  }
  write_file(list_, list);
  return written_.size();
}

}  // namespace reconstruct
