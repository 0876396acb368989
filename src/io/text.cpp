#include "io/text.h"

#include <iconv.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/error.h"
#include "core/limits.h"

namespace reconstruct {
namespace {

using namespace std::string_view_literals;

/// By the byte-order mark, or else by the zero bytes of a first character in ASCII.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0)) return "UTF-16BE";
  return nullptr;
}

/// Nothing when the bytes are not in that encoding.
std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(std::move(text)) : std::nullopt;
}

}  // namespace

std::vector<std::string_view> split_fields(std::string_view line) {
  constexpr std::string_view kSeparators = " \t,;\"";
  std::vector<std::string_view> fields;
  for (size_t start = line.find_first_not_of(kSeparators); start < line.size() && line[start] != '#';) {
    const size_t end = line.find_first_of(kSeparators, start);
    fields.push_back(line.substr(start, end - start));
    start = line.find_first_not_of(kSeparators, end);
  }
  return fields;
}

std::string read_text(const fs::path& file) {
  std::string bytes = read_file(file, limits::kTextBytes);
  if (const char* encoding = wide_encoding(bytes)) {
    std::optional<std::string> converted = to_utf8(std::move(bytes), encoding);
    if (!converted) reject_file(file, "is not text");
    bytes = std::move(*converted);
  }
  if (bytes.find('\0') != std::string::npos) reject_file(file, "is not text");

  std::string text;
  text.reserve(bytes.size());
  for (size_t i = bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0; i < bytes.size(); ++i) {
    if (bytes[i] != '\r') {
      text += bytes[i];
    } else if (bytes[i + 1] != '\n') {
      text += '\n';
    }
  }
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

bool is_utf8(const std::string& text) { return to_utf8(text, "UTF-8").has_value(); }

std::string lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

Table::Table(fs::path file, std::string text) : file_(std::move(file)), text_(std::move(text)) {
  size_t line = 1;
  for (size_t start = 0; start < text_.size(); ++line) {
    const size_t end = std::min(text_.find('\n', start), text_.size());
    if (end - start > limits::kLineBytes)
      reject_file(file_, "line {} is longer than {} characters", line, limits::kLineBytes);
    if (rows_.size() >= limits::kTextRows) reject_file(file_, "has more than {} rows", limits::kTextRows);
    auto fields = split_fields(std::string_view(text_).substr(start, end - start));
    if (!fields.empty()) rows_.push_back({line, std::move(fields)});
    start = end + 1;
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

void Table::drop_column_names() {
  if (size() > 1 && std::none_of(fields(0).begin(), fields(0).end(), parse_number))
    rows_.erase(rows_.begin());
}

void Table::reject_row(size_t row, const std::string& cause) const {
  reject_file(file_, "line {}: {}", rows_[row].line, cause);
}

}  // namespace reconstruct
