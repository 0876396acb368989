#include "io/recordings/listing/frame_numbers.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/trajectory.h"
#include "io/text.h"

namespace reconstruct {
namespace {

using NumberTokens = std::vector<std::string_view>;

/// Runs of digits, each with its decimals.
NumberTokens numbers_in_name(std::string_view name) {
  constexpr std::string_view kDigits = "0123456789";
  const std::string_view stem = name.substr(0, name.rfind('.'));
  NumberTokens tokens;
  for (size_t start = stem.find_first_of(kDigits); start < stem.size();) {
    size_t end = std::min(stem.find_first_not_of(kDigits, start), stem.size());
    if (end + 1 < stem.size() && stem[end] == '.' && kDigits.find(stem[end + 1]) != std::string_view::npos)
      end = std::min(stem.find_first_not_of(kDigits, end + 1), stem.size());
    tokens.push_back(stem.substr(start, end - start));
    start = stem.find_first_of(kDigits, end);
  }
  return tokens;
}

/// The numbers at one place of all the names.
struct NumberColumn {
  std::vector<double> values;
  size_t digits = 0;  ///< The most before the point.

  size_t distinct() const { return std::set<double>(values.begin(), values.end()).size(); }
};

/// Per column, what a unit of it adds to the stamp.
std::vector<double> place_values(const std::vector<NumberColumn>& columns) {
  constexpr double kEarliestEpoch = 1e8;  // s: 1973
  const size_t names = columns.front().values.size();
  std::vector<double> weights(columns.size());
  for (size_t i = 0; i + 1 < columns.size(); ++i) {
    const NumberColumn& fraction = columns[i + 1];
    const bool is_seconds = columns[i].values.front() > kEarliestEpoch && columns[i].digits <= 10;
    if (!is_seconds || fraction.digits > 9 || fraction.distinct() == 1) continue;
    weights[i] = 1;
    weights[i + 1] = fraction.digits > 6 ? 1e-9 : fraction.digits > 3 ? 1e-6 : 1e-3;
    return weights;
  }
  // If a name has both a counter and a stamp, the last number is taken, unless it is a fraction of a second
  // that wraps around.
  for (size_t i = columns.size(); i-- > 0;) {
    const auto ascends_with = [&](const NumberColumn& earlier) {
      std::vector<std::pair<double, double>> pairs;
      for (size_t name = 0; name < names; ++name)
        pairs.emplace_back(earlier.values[name], columns[i].values[name]);
      std::sort(pairs.begin(), pairs.end());
      return std::is_sorted(pairs.begin(), pairs.end(),
                            [](const auto& a, const auto& b) { return a.second < b.second; });
    };
    if ((columns[i].distinct() == 1 && names > 1) ||
        !std::all_of(columns.begin(), columns.begin() + i, ascends_with))
      continue;
    if (2 * columns[i].distinct() <= names) break;
    weights[i] = 1;
    return weights;
  }
  // Several count together, as in a date: their digits are joined.
  const size_t first = std::find_if(columns.begin(), columns.end(),
                                    [](const NumberColumn& column) { return column.distinct() > 1; }) -
                       columns.begin();
  double weight = 1;
  for (size_t i = columns.size(); i-- > std::min(first, columns.size() - 1);
       weight *= std::pow(10.0, columns[i].digits))
    weights[i] = weight;
  return weights;
}

/// Whole numbers that are large enough for a clock, but step by far less than any camera takes for a frame,
/// are a counter. A double cannot hold all their digits, so they are counted on from their last ones.
std::optional<std::vector<double>> as_long_counter(const NumberTokens& numbers, std::vector<double> stamps) {
  constexpr size_t kKeptDigits = 10;      // With more, in_seconds() would take them for a clock.
  constexpr double kShortestStep = 1e-4;  // s
  std::ranges::sort(stamps);
  const auto is_long = [](std::string_view number) {
    return number.size() > kKeptDigits && number.find('.') == std::string_view::npos;
  };
  if (stamps.size() < 2 || typical_step(stamps) >= kShortestStep || !std::ranges::all_of(numbers, is_long))
    return std::nullopt;
  const auto head_of = [](std::string_view number) {
    return std::pair(number.size(), number.substr(0, number.size() - kKeptDigits));
  };
  std::map<std::pair<size_t, std::string_view>, double> starts;
  for (const std::string_view number : numbers) starts[head_of(number)];
  for (int carries = 0; auto& [head, start] : starts) start = std::pow(10.0, kKeptDigits) * carries++;
  for (size_t i = 0; i < numbers.size(); ++i)
    stamps[i] = starts[head_of(numbers[i])] +
                parse_number(numbers[i].substr(numbers[i].size() - kKeptDigits)).value_or(0);
  return stamps;
}

void count_long_numbers(const std::vector<NumberTokens>& tokens, size_t column,
                        std::vector<std::optional<double>>& stamps) {
  NumberTokens numbers;
  std::vector<double> known;
  for (size_t name = 0; name < stamps.size(); ++name) {
    if (!stamps[name]) continue;
    numbers.push_back(tokens[name][column]);
    known.push_back(*stamps[name]);
  }
  const std::optional<std::vector<double>> counts = as_long_counter(numbers, std::move(known));
  for (size_t next = 0; std::optional<double> & stamp : stamps) {
    if (counts && stamp) stamp = (*counts)[next++];
  }
}

}  // namespace

std::string name_pattern(std::string_view name) {
  std::string pattern;
  const char* done = name.data();
  for (const std::string_view token : numbers_in_name(name)) {
    pattern.append(done, token.data()) += '#';
    done = token.data() + token.size();
  }
  return pattern.append(done, name.data() + name.size());
}

std::vector<std::optional<double>> frame_numbers(const std::vector<std::string>& names) {
  std::vector<NumberTokens> tokens;
  std::map<size_t, size_t> names_by_count;
  for (const std::string& name : names) {
    if (const size_t count = tokens.emplace_back(numbers_in_name(name)).size(); count > 0)
      ++names_by_count[count];
  }
  std::vector<std::optional<double>> stamps(names.size());
  if (names_by_count.empty()) return stamps;
  const size_t usual =
      std::max_element(names_by_count.begin(), names_by_count.end(), [](const auto& a, const auto& b) {
        return a.second < b.second;
      })->first;

  std::vector<NumberColumn> columns(usual);
  for (const NumberTokens& numbers : tokens) {
    for (size_t i = 0; i < usual && numbers.size() == usual; ++i) {
      columns[i].values.push_back(parse_number(numbers[i]).value_or(0));
      columns[i].digits = std::max(columns[i].digits, numbers[i].substr(0, numbers[i].find('.')).size());
    }
  }
  const std::vector<double> weights = place_values(columns);
  for (size_t name = 0; name < names.size(); ++name) {
    if (tokens[name].size() < usual) continue;
    double stamp = 0;
    for (size_t i = 0; i < usual; ++i) stamp += weights[i] * parse_number(tokens[name][i]).value_or(0);
    if (std::isfinite(stamp)) stamps[name] = in_seconds(stamp);
  }
  if (std::ranges::count(weights, 0) + 1 == std::ssize(weights))
    count_long_numbers(tokens, std::ranges::max_element(weights) - weights.begin(), stamps);
  return stamps;
}

}  // namespace reconstruct
