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

bool is_spreadsheet_error(std::string_view field) {
  for (const std::string_view error :
       {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#NV", "#WERT!"}) {
    if (field == error) return true;
  }
  return false;
}

/// With typographic and full-width signs and digits replaced.
std::string in_ascii(std::string_view text) {
  std::string ascii;
  while (!text.empty()) {
    const bool is_minus = text.starts_with("\xE2\x88\x92") || text.starts_with("\xE2\x80\x93");
    const bool is_wide =
        text.size() > 2 && text.starts_with("\xEF\xBC");  // U+FF01 on mirror ASCII from '!' on.
    ascii += is_minus  ? '-'
             : is_wide ? static_cast<char>(static_cast<uint8_t>(text[2]) - 0x81 + '!')
                       : text[0];
    text.remove_prefix(is_minus || is_wide ? 3 : 1);
  }
  return ascii;
}

/// False when its marks do not stand before groups of three digits.
bool drop_thousands_marks(std::string& whole) {
  constexpr std::string_view kMarks = ",.' ";
  const size_t first = whole.find_first_of(kMarks);
  if (first == std::string::npos) return true;
  const size_t digits_from = whole.find_first_of("123456789");
  if (digits_from >= first || first - digits_from > 3 || (whole.size() - first) % 4 != 0) return false;
  for (size_t i = first; i < whole.size(); ++i) {
    if ((whole[i] == whole[first]) != ((i - first) % 4 == 0)) return false;
  }
  std::erase(whole, char{whole[first]});
  return true;
}

/// Blanks a Markdown code fence around the whole text. The lines stay, so that the others keep their numbers.
void drop_fence(std::string& text) {
  if (!text.starts_with("```")) return;
  text.erase(0, text.find('\n'));
  if (const size_t last = text.rfind("\n```"); last != std::string::npos) text.resize(last + 1);
}

}  // namespace

std::vector<std::string_view> split_fields(std::string_view line, bool at_commas) {
  const std::string_view separators = at_commas ? " \t;\"," : " \t;\"";
  std::vector<std::string_view> fields;
  for (size_t start = line.find_first_not_of(separators); start < line.size();) {
    const size_t end = line.find_first_of(separators, start);
    const std::string_view field = line.substr(start, end - start);
    if (field.starts_with('#') && !is_spreadsheet_error(field.substr(0, field.find(',')))) break;
    fields.push_back(field);
    start = line.find_first_not_of(separators, end);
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
  drop_fence(text);
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  if (text.starts_with("1.#") || text.starts_with("-1.#")) return std::nan("");
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

bool is_utf8(const std::string& text) { return to_utf8(text, "UTF-8").has_value(); }

std::string lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
    text = text.substr(0, text.find_last_not_of(" \t\n") + 1);
    if (text.starts_with(kNoBreakSpace)) {
      text.remove_prefix(kNoBreakSpace.size());
    } else if (text.ends_with(kNoBreakSpace)) {
      text.remove_suffix(kNoBreakSpace.size());
    } else {
      return text;
    }
  }
}

bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::any_of(parts.begin(), parts.end(),
                     [&](std::string_view part) { return text.find(part) != std::string_view::npos; });
}

std::optional<std::string> respelled_number(std::string_view text) {
  std::string number = in_ascii(trimmed(text));
  if (number.size() > 2 && number.front() == '(' && number.back() == ')')
    number = '-' + number.substr(1, number.size() - 2);
  if (number.size() > 1 && number.back() == '-') number = '-' + number.substr(0, number.size() - 1);
  if (const size_t last = number.find_last_of(",."); last != std::string::npos) {
    // The last mark is the decimal one, unless it is one of several of its kind.
    const bool is_decimal = number.find(number[last]) == last;
    std::string whole = number.substr(0, is_decimal ? last : number.size());
    if (!drop_thousands_marks(whole) || (is_decimal && last + 1 == number.size())) return std::nullopt;
    number = is_decimal ? whole + '.' + number.substr(last + 1) : whole;
  }
  return parse_number(number) ? std::optional(number) : std::nullopt;
}

}  // namespace reconstruct
