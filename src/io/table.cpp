#include "io/table.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/limits.h"

namespace reconstruct {
namespace {

bool is_numeric(std::string_view field) { return parse_number(field) || respelled_number(field); }

/// Whether commas separate this line's fields. They do not if other marks do and each comma is within a
/// number.
bool commas_separate_in(std::string_view line) {
  if (line.find(',') == std::string_view::npos) return false;
  const std::vector<std::string_view> fields = split_fields(line, false);
  if (fields.empty() ||
      std::none_of(line.begin(), line.end(), [](unsigned char letter) { return std::isdigit(letter); }))
    return false;
  const std::vector<std::string_view> at_commas = split_fields(line);
  if (at_commas.empty() || (!is_numeric(at_commas.front()) && !is_numeric(at_commas.back())))
    return false;  // A title.
  const bool quoted = line.find('"') != std::string_view::npos;
  return (fields.size() == 1 && !quoted) ||
         std::any_of(fields.begin(), fields.end(), [&](std::string_view field) {
           return field.find(',') != std::string_view::npos && !respelled_number(field) &&
                  !(quoted && field.starts_with(',')) && !(quoted && field.ends_with(','));
         });
}

/// The mark between the cells of a row, or 0 where spaces part them.
char delimiter_of(std::string_view line) {
  for (const char mark : {';', '\t', ','}) {
    if (line.find(mark) != std::string_view::npos) return mark;
  }
  return 0;
}

/// Unlike split_fields(), this keeps empty cells, and spaces within cells.
std::vector<std::string_view> split_cells(std::string_view line, char delimiter) {
  std::vector<std::string_view> cells;
  bool quoted = false;
  for (size_t start = 0, end = 0; end <= line.size(); ++end) {
    if (end < line.size() && line[end] == '"') quoted = !quoted;
    if (end < line.size() && (quoted || line[end] != delimiter)) continue;
    std::string_view cell = trimmed(line.substr(start, end - start));
    if (cell.size() > 1 && cell.front() == '"' && cell.back() == '"')
      cell = trimmed(cell.substr(1, cell.size() - 2));
    cells.push_back(cell);
    start = end + 1;
  }
  return cells;
}

std::string_view without_comment(std::string_view line) {
  const std::vector<std::string_view> fields = split_fields(line);
  return line.substr(0, line.find('#', fields.empty() ? 0 : fields.back().end() - line.begin()));
}

std::vector<std::string> column_names(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of("#% "), line.size()));
  const char delimiter = delimiter_of(line);
  std::vector<std::string> names;
  for (const std::string_view cell : delimiter != 0 ? split_cells(line, delimiter) : split_fields(line)) {
    std::string name = lower_case(std::string(cell.substr(0, cell.find_first_of("[("))));
    std::erase_if(name, [](unsigned char letter) { return std::isalnum(letter) == 0; });
    if (delimiter != 0 || !name.empty()) names.push_back(std::move(name));
  }
  return names;
}

/// names.size() when there is none. A long alias may end a name, as in "field.pose.position.x".
size_t position_of(std::string_view aliases, const std::vector<std::string>& names) {
  constexpr size_t kLongAlias = 9;
  for (const std::string_view alias : split_fields(aliases)) {
    for (size_t i = 0; i < names.size(); ++i) {
      if (names[i] == alias ||
          (alias.size() >= kLongAlias && names[i].ends_with(alias) && names[i].starts_with("field")))
        return i;
    }
  }
  return names.size();
}

/// A row of data with one bad cell is still mostly numbers.
bool is_heading(const std::vector<std::string_view>& fields) {
  return !parse_number(fields.front()) && !fields.front().starts_with('#') &&
         2 * std::count_if(fields.begin(), fields.end(), parse_number) <= std::ssize(fields);
}

/// The lines that have a digit and are no comment. Counting them takes no memory.
size_t count_data_rows(std::string_view text) {
  size_t rows = 0;
  for (size_t at = 0; (at = text.find_first_of("#0123456789", at)) < text.size(); at = text.find('\n', at))
    rows += text[at] == '#' ? 0 : 1;
  return rows;
}

}  // namespace

Table::Table(fs::path file, std::string text, size_t max_rows)
    : file_(std::move(file)), text_(std::move(text)) {
  if (text_.size() > max_rows && count_data_rows(text_) > max_rows)
    reject_file(file_, "has more than {} rows", max_rows);
  size_t line = 1;
  for (size_t start = 0; start < text_.size(); ++line) {
    const size_t end = std::min(text_.find('\n', start), text_.size());
    if (end - start > limits::kLineBytes)
      reject_file(file_, "line {} is longer than {} characters", line, limits::kLineBytes);
    if (rows_.size() > 2 * max_rows) reject_file(file_, "has more than {} rows", max_rows);
    const std::string_view content = std::string_view(text_).substr(start, end - start);
    start = end + 1;
    if (std::vector<std::string_view> fields = split_fields(content); !fields.empty()) {
      commas_separate_ = commas_separate_ || commas_separate_in(content);
      rows_.push_back({line, content, std::move(fields)});
    } else if (rows_.empty() && content.find('#') != std::string_view::npos) {
      leading_comments_.push_back({line, content, {}});
    }
  }
  for (Row& row : rows_) {
    if (!commas_separate_ && row.text.find(',') != std::string_view::npos) {
      row.fields = split_fields(row.text, false);
      for (std::string_view& field : row.fields) {  // Commas may still stand between quoted cells.
        field.remove_prefix(std::min(field.find_first_not_of(','), field.size()));
        field = field.substr(0, field.find_last_not_of(',') + 1);
      }
      std::erase(row.fields, "");
    }
    respell(row.fields);
  }
}

void Table::respell(std::vector<std::string_view>& fields) {
  for (std::string_view& field : fields) {
    if (parse_number(field)) continue;
    if (std::optional<std::string> number = respelled_number(field))
      field = respelled_.emplace_back(std::move(*number));
  }
}

double Table::number(size_t row, size_t field, bool allow_infinite) const {
  const std::optional<double> value = parse_number(fields(row)[field]);
  if (!value || !(std::isfinite(*value) ? std::abs(*value) <= limits::kMagnitude : allow_infinite))
    reject_row(row, fmt::format("'{:.40}' is not a usable number", fields(row)[field]));
  return *value;
}

std::vector<double> Table::numbers(size_t row, size_t count, size_t first, bool allow_infinite) const {
  if (fields(row).size() != first + count)
    reject_row(row, fmt::format("expected {} fields, found {}", first + count, fields(row).size()));
  std::vector<double> values;
  for (size_t i = first; i < first + count; ++i) values.push_back(number(row, i, allow_infinite));
  return values;
}

std::vector<double> Table::all_numbers(bool allow_infinite) const {
  std::vector<double> values;
  for (size_t row = 0; row < size(); ++row) {
    for (const double value : numbers(row, fields(row).size(), 0, allow_infinite)) values.push_back(value);
  }
  return values;
}

void Table::drop_heading() {
  const auto first =
      std::find_if(rows_.begin(), rows_.end(), [](const Row& row) { return !is_heading(row.fields); });
  if (first != rows_.end()) rows_.erase(rows_.begin(), first);
}

std::vector<Table::Row> Table::heading() const {
  constexpr size_t kMaxRows = 50;
  std::vector<Row> rows;
  for (size_t i = 0; i < std::min(size(), kMaxRows) && is_heading(fields(i)); ++i) rows.push_back(rows_[i]);
  // A comment counts only if it has a name for each field.
  if (rows.empty() && !leading_comments_.empty() && size() > 0 &&
      column_names(leading_comments_.back().text).size() == fields(0).size())
    rows.push_back(leading_comments_.back());
  return rows;
}

bool Table::select_columns(const std::vector<std::string_view>& columns) {
  for (const Row& row : heading()) {
    const std::vector<std::string> names = column_names(row.text);
    std::vector<size_t> positions;
    for (const std::string_view aliases : columns) positions.push_back(position_of(aliases, names));
    if (std::count(positions.begin(), positions.end(), names.size()) > 0) continue;
    keep_cells(row, positions);
    return true;
  }
  return false;
}

void Table::keep_cells(const Row& names, const std::vector<size_t>& positions) {
  const size_t count = column_names(names.text).size();
  const char delimiter = names.fields.empty() ? 0 : delimiter_of(names.text);
  const auto is_data = [&](const Row& row) {
    return row.line > names.line && std::any_of(row.fields.begin(), row.fields.end(), parse_number);
  };
  rows_.erase(rows_.begin(), std::find_if(rows_.begin(), rows_.end(), is_data));
  for (size_t i = 0; i < size(); ++i) {
    std::vector<std::string_view> cells =
        delimiter != 0 ? split_cells(without_comment(rows_[i].text), delimiter) : fields(i);
    while (cells.size() > count && cells.back().empty()) cells.pop_back();
    // This row uses another delimiter than the heading does.
    if (cells.size() != count && fields(i).size() == count) cells = fields(i);
    const bool lacks_only_unused = delimiter != 0 && cells.size() < count &&
                                   cells.size() > *std::max_element(positions.begin(), positions.end());
    if (cells.size() != count && !lacks_only_unused)
      reject_row(i,
                 fmt::format("has {} fields, but line {} names {} columns", cells.size(), names.line, count));
    rows_[i].fields.clear();
    for (const size_t position : positions) rows_[i].fields.push_back(cells[position]);
    respell(rows_[i].fields);
  }
}

void Table::use_columns(const std::vector<std::string_view>& columns) {
  if (select_columns(columns)) return;
  for (const Row& row : heading()) {
    const std::vector<std::string> names = column_names(row.text);
    if (row.fields.empty() || names.size() != columns.size()) continue;
    for (size_t i = 0; i < columns.size(); ++i) {
      if (const size_t position = position_of(columns[i], names); position != i && position < names.size()) {
        std::string expected;
        for (const std::string_view aliases : columns)
          expected.append(" ").append(aliases.substr(0, aliases.find(' ')));
        reject_file(file_, "line {}: '{}' is not in its usual place, and not all names are known; use{}",
                    row.line, names[position], expected);
      }
    }
  }
  drop_heading();
}

void Table::reject_row(size_t row, const std::string& cause) const {
  reject_file(file_, "line {}: {}", rows_[row].line, cause);
}

}  // namespace reconstruct
