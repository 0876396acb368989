#pragma once

#include <string>

#include "core/parallel.h"

namespace reconstruct {

/// A parallel map over the independent pieces of a long computation, which returns compute(i) for each of the
/// `names`. A piece that an interrupted run or another process has finished is not computed again. Progress
/// is shown under `task`, unless that is empty.
template <class Piece>
using Memo = std::function<std::vector<Piece>(const std::string& task, const std::vector<std::string>& names,
                                              const std::function<Piece(size_t)>& compute)>;

/// The Memo that remembers nothing.
inline constexpr auto kAlwaysCompute = [](const std::string& /*task*/, const std::vector<std::string>& names,
                                          const auto& compute) {
  return parallel_map(names.size(), compute);
};

}  // namespace reconstruct
