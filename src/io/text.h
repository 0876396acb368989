#pragma once

#include <optional>
#include <vector>

#include "io/file.h"

namespace reconstruct {

/// The one way in for text: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and any line ending.
/// Returns UTF-8 with "\n".
std::string read_text(const fs::path& file);

std::optional<double> parse_number(std::string_view text);
bool is_utf8(const std::string& text);
std::string lower_case(std::string text);

/// Spaces, tabs, commas, semicolons and quotes separate fields. A field that starts with # starts a comment.
std::vector<std::string_view> split_fields(std::string_view line);

/// A text file as rows of fields, without blank lines and comments. Errors name the file and the line.
class Table {
 public:
  explicit Table(const fs::path& file) : Table(file, read_text(file)) {}
  /// Text that has been read already.
  Table(fs::path file, std::string text);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  size_t size() const { return rows_.size(); }
  const std::vector<std::string_view>& fields(size_t row) const { return rows_[row].fields; }
  const fs::path& file() const { return file_; }
  const std::string& text() const { return text_; }

  /// One field, which must be a number; a finite one, unless `allow_infinite`.
  double number(size_t row, size_t field, bool allow_infinite = false) const;
  /// Fields from `first` on, which must be exactly `count` such numbers.
  std::vector<double> numbers(size_t row, size_t count, size_t first = 0, bool allow_infinite = false) const;

  /// Every field of the file, which must be numbers.
  std::vector<double> all_numbers(bool allow_infinite = false) const;

  /// Leaves out a first row that holds no number.
  void drop_column_names();

  [[noreturn]] void reject_row(size_t row, const std::string& cause) const;

 private:
  struct Row {
    size_t line;
    std::vector<std::string_view> fields;
  };

  fs::path file_;
  std::string text_;
  std::vector<Row> rows_;
};

}  // namespace reconstruct
