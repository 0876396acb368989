#pragma once

#include <deque>

#include "core/limits.h"
#include "io/text.h"

namespace reconstruct {

/// A text file as rows of fields, without blank lines and comments. Numbers are respelled as C writes them.
/// Errors name the file and the line.
class Table {
 public:
  explicit Table(const fs::path& file) : Table(file, read_text(file)) {}
  /// Text that has been read already.
  Table(fs::path file, std::string text, size_t max_rows = limits::kTextRows);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  size_t size() const { return rows_.size(); }
  const std::vector<std::string_view>& fields(size_t row) const { return rows_[row].fields; }
  const fs::path& file() const { return file_; }

  /// One field, which must be a number; a finite one, unless `allow_infinite`.
  double number(size_t row, size_t field, bool allow_infinite = false) const;
  /// Fields from `first` on, which must be exactly `count` such numbers.
  std::vector<double> numbers(size_t row, size_t count, size_t first = 0, bool allow_infinite = false) const;
  /// Every field of the file, which must be numbers.
  std::vector<double> all_numbers(bool allow_infinite = false) const;

  /// Leaves out the titles, column names and units above the first row of numbers.
  void drop_heading();

  /// If a row or a comment above the data names these columns, keeps just them, in this order, and returns
  /// true. Each is given by its possible names, separated by spaces. Case, punctuation and units in brackets
  /// do not count.
  bool select_columns(const std::vector<std::string_view>& columns);

  /// The same, or else takes the columns to be in this order, unless the heading says otherwise.
  void use_columns(const std::vector<std::string_view>& columns);

  [[noreturn]] void reject_row(size_t row, const std::string& cause) const;

 private:
  struct Row {
    size_t line;
    std::string_view text;
    std::vector<std::string_view> fields;
  };

  void respell(std::vector<std::string_view>& fields);
  /// The rows and comments that may name the columns.
  std::vector<Row> heading() const;
  void keep_cells(const Row& names, const std::vector<size_t>& positions);

  fs::path file_;
  std::string text_;
  bool commas_separate_ = false;
  std::vector<Row> rows_;
  std::vector<Row> leading_comments_;
  std::deque<std::string> respelled_;
};

/// The names that a column of times goes by.
inline constexpr std::string_view kTimeColumn = "timestamp time t stamp ts times sec seconds";

}  // namespace reconstruct
