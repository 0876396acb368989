#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "workspace/record.h"

namespace reconstruct {

/// The files of one stage, in a folder or in memory. Copies share them, and any thread may use them.
class StageFiles {
 public:
  /// An empty set of files in memory.
  StageFiles() : memory_(std::make_shared<Memory>()) {}
  explicit StageFiles(fs::path folder) : folder_(std::move(folder)) {}

  /// Empty for files that are in memory.
  const fs::path& folder() const { return folder_; }

  bool has(const std::string& name) const;
  std::string read(const std::string& name) const;
  void write(const std::string& name, std::string_view bytes) const;
  /// For a file that should not be whole in memory.
  void write_in_parts(const std::string& name, const std::function<void(const ByteSink&)>& produce) const;
  /// Gives a file of `source` a place here too, without copying it where that can be avoided.
  void link(const std::string& name, const StageFiles& source, const std::string& source_name) const;
  void remove_folder(const std::string& name) const;

  template <class Record>
  Record read_record(const std::string& name) const {
    return parse_record_file<Record>(read(name), folder_ / name);
  }
  template <class Record>
  void write_record(const std::string& name, const Record& record) const {
    write(name, record_file_text(record));
  }

 private:
  struct Memory {
    std::mutex mutex;
    std::map<std::string, std::shared_ptr<const std::string>> files;
  };

  fs::path folder_;
  std::shared_ptr<Memory> memory_;
};

}  // namespace reconstruct
