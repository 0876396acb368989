// ROS 2 bags in SQLite.
#include <sqlite3.h>

#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "core/limits.h"
#include "io/byte_reader.h"
#include "io/containers/bag.h"
#include "io/containers/scratch_folder.h"

namespace reconstruct {
namespace {

using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

std::string_view column_bytes(const Statement& row, int column) {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(row.get(), column));
  return {data, static_cast<size_t>(sqlite3_column_bytes(row.get(), column))};
}

class BagDatabase {
 public:
  explicit BagDatabase(fs::path file) {
    // A crash leaves the last messages in a write-ahead log. Replaying that writes, so it is done on a copy.
    std::error_code error;
    const fs::path log = fs::path(file) += "-wal";
    if (fs::file_size(log, error) > 0 && !error) {
      const fs::path copy = scratch_.emplace().path() / file.filename();
      fs::copy_file(file, copy);
      fs::copy_file(log, fs::path(copy) += "-wal");
      file = copy;
    }
    std::string address = "file:";
    for (const unsigned char letter : fs::absolute(file).string())
      address += std::isalnum(letter) != 0 ? std::string(1, letter) : fmt::format("%{:02X}", letter);
    sqlite3* opened = nullptr;
    sqlite3_open_v2((address + (scratch_ ? "" : "?immutable=1")).c_str(), &opened,
                    SQLITE_OPEN_URI | (scratch_ ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY), nullptr);
    database_.reset(opened);
    // Views are switched off, because one could be a query that never ends.
    sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
    // Without this, a file that is shorter than its header says is refused whole.
    sqlite3_db_config(opened, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
  }

  bool was_left_open() const { return scratch_.has_value(); }

  Statement prepare(const char* query) const {
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(database_.get(), query, -1, &statement, nullptr) != SQLITE_OK)
      reject("is not a ROS 2 bag: {}", sqlite3_errmsg(database_.get()));
    return {statement, sqlite3_finalize};
  }

  std::string message(int64_t id) const {
    const std::lock_guard lock(mutex_);
    const Statement row = prepare("SELECT data FROM messages WHERE id = ?");
    sqlite3_bind_int64(row.get(), 1, id);
    if (sqlite3_step(row.get()) != SQLITE_ROW) reject("cannot be read");
    return std::string(column_bytes(row, 0));
  }

 private:
  std::optional<ScratchFolder> scratch_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_{nullptr, sqlite3_close};
  mutable std::mutex mutex_;
};

}  // namespace

BagCondition scan_sqlite_bag(const fs::path& file, const BagVisitor& visit) {
  return naming(file, [&] {
    const auto bag = std::make_shared<const BagDatabase>(file);
    std::map<int64_t, BagTopic> topics;
    for (const Statement row = bag->prepare("SELECT id, name, type FROM topics");
         sqlite3_step(row.get()) == SQLITE_ROW;)
      topics[sqlite3_column_int64(row.get(), 0)] = {std::string(column_bytes(row, 1)),
                                                    without_package(column_bytes(row, 2)), true};
    // After a damaged page the rows are looked up again, from ever further on, until one can be read.
    BagCondition condition{bag->was_left_open()};
    const Statement row = bag->prepare("SELECT id, topic_id, timestamp, data FROM messages WHERE id > ?");
    int64_t last = 0;
    for (size_t failures = 0; failures < limits::kDamagedStretches && last < INT64_MAX; ++last) {
      sqlite3_reset(row.get());
      sqlite3_bind_int64(row.get(), 1, last);
      int status = SQLITE_ROW;
      while ((status = sqlite3_step(row.get())) == SQLITE_ROW) {
        const int64_t id = sqlite3_column_int64(row.get(), 0);
        if (id <= last) continue;
        if (std::exchange(failures, 0) > 0) ++condition.damaged_stretches;
        last = id;
        visit({topics[sqlite3_column_int64(row.get(), 1)], 1e-9 * sqlite3_column_int64(row.get(), 2),
               column_bytes(row, 3), [bag, id] { return bag->message(id); }});
      }
      if (status == SQLITE_DONE && failures == 0) return condition;
      if (status == SQLITE_DONE) break;
      ++failures;
    }
    condition.is_cut_short = true;
    return condition;
  });
}

}  // namespace reconstruct
