#pragma once

#include <fstream>
#include <map>
#include <mutex>
#include <optional>

#include "core/memo.h"
#include "core/setting.h"
#include "workspace/record.h"

namespace reconstruct {

/// A leader makes whole stages, alone. Assistants compute pieces for a later leader, side by side.
enum class Role { kLeader, kAssistant };

/// A part of a step's work that depends on no other part.
struct Piece {
  std::string name;
  Words files;  ///< Those that it writes in the draft.
};

/// Pieces that take much memory, and are parallel within, are computed in turn.
enum class Order { kParallel, kInTurn };

/// The finished pieces of a stage that is being written, so that a run that is stopped goes on from them.
/// Each is a line with a checksum; a line that was cut short, or whose files have changed, does not count.
class Journal {
 public:
  static constexpr const char* kFileName = "journal.txt";
  /// Here assistants keep a file for each piece, whose lock says who computes it.
  static constexpr const char* kSharedFolder = "pieces";

  /// Remembers nothing.
  Journal() = default;
  /// Reads what an earlier run left in the draft folder.
  explicit Journal(const fs::path& draft, Role role = Role::kLeader);

  size_t pieces_found() const { return found_.size(); }

  /// Returns the piece's line of text, from an earlier run or else from `compute`, which also writes its
  /// files. Returns nothing while another assistant is computing it. Any thread may call this.
  std::optional<std::string> try_piece(const Piece& piece, const std::function<std::string()>& compute);

  /// Returns the lines of all the pieces, and waits for those that other assistants have. Progress is shown
  /// under `task`, unless that is empty.
  Words complete(const std::string& task, const std::vector<Piece>& pieces,
                 const std::function<std::string(size_t)>& compute, Order order = Order::kParallel);

  /// The same for pieces that are one record each, and have no files. `prefix` goes before their names.
  template <class Record>
  Memo<Record> memo(const std::string& prefix = "") {
    return [this, prefix](const std::string& task, const Words& names,
                          const std::function<Record(size_t)>& compute) {
      const auto pieces = map_in_turn(names.size(), [&](size_t i) { return Piece{prefix + names[i]}; });
      const Words lines = complete(task, pieces, [&](size_t i) { return record_to_text(compute(i)); });
      // A piece that was just computed is read back too, as the text keeps only half of a symmetric matrix.
      return map_in_turn(lines.size(), [&](size_t i) { return record_from_text<Record>(lines[i]); });
    };
  }

 private:
  /// The checksum and the text of each piece, by its name.
  using Entries = std::map<std::string, std::pair<std::string, std::string>>;

  static void add_entries(const std::string& lines, Entries& entries);
  std::string checksum(const Piece& piece, const std::string& text) const;

  fs::path draft_;
  Role role_ = Role::kLeader;
  Entries found_;
  std::mutex mutex_;
  std::ofstream stream_;
};

}  // namespace reconstruct
