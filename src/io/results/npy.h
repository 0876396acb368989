#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace reconstruct {

/// The start of a NumPy file, to be followed by the values in row-major order. `type` is a Python literal,
/// such as '<f4' with its quotes.
std::string npy_header(std::string_view type, const std::vector<size_t>& shape);

}  // namespace reconstruct
