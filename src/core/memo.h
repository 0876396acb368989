#pragma once

#include <functional>
#include <string>

namespace reconstruct {

/// Returns the named piece of a long computation: from an interrupted run that finished it, or else by
/// calling `compute`. Any thread may call.
template <class Piece>
using Memo = std::function<Piece(const std::string& name, const std::function<Piece()>& compute)>;

/// The Memo that remembers nothing.
inline constexpr auto kAlwaysCompute = [](const std::string& /*name*/, const auto& compute) {
  return compute();
};

}  // namespace reconstruct
