#pragma once

#include <optional>
#include <string>
#include <vector>

namespace reconstruct {

/// A file's name with each number replaced by #.
std::string name_pattern(std::string_view name);

/// The stamp in each of the names of one series of files, or nothing for a name without one. It is the number
/// that changes, wherever it stands. Seconds and their fraction may be two numbers; stamps since 1970 become
/// seconds.
std::vector<std::optional<double>> frame_numbers(const std::vector<std::string>& names);

}  // namespace reconstruct
