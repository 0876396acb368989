#pragma once

#include <fstream>
#include <map>
#include <mutex>

#include "core/memo.h"
#include "core/setting.h"
#include "pipeline/records.h"

namespace reconstruct {

/// The finished pieces of a stage that is being written, so that a run that is stopped goes on from them.
/// Each is a line with a checksum; a line that was cut short, or whose files have changed, does not count.
class Journal {
 public:
  static constexpr const char* kFileName = "journal.txt";

  /// Remembers nothing.
  Journal() = default;
  /// Reads what an earlier run left in the draft folder.
  explicit Journal(const fs::path& draft);

  size_t pieces_found() const { return found_.size(); }

  /// For a piece that is one line of text and some files in the draft.
  std::string remember(const std::string& name, const Words& files,
                       const std::function<std::string()>& compute);

  template <class Piece>
  Memo<Piece> memo() {
    return [this](const std::string& name, const std::function<Piece()>& compute) {
      std::optional<Piece> computed;
      const std::string text =
          remember(name, {}, [&] { return record_to_text(computed.emplace(compute())); });
      return computed ? *computed : record_from_text<Piece>(text);
    };
  }

 private:
  std::string checksum(const std::string& name, const std::string& text, const Words& files) const;

  fs::path draft_;
  std::map<std::string, std::pair<std::string, std::string>> found_;  ///< Checksum and text, by name.
  std::mutex mutex_;
  std::ofstream stream_;
};

}  // namespace reconstruct
