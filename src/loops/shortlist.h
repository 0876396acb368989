#pragma once

#include <functional>

#include "core/cloud.h"

namespace reconstruct {

/// For each set of features, at most `count` others that look like it, likeliest first. Every descriptor
/// votes for the set that holds its nearest eligible neighbour, found in one k-d forest over all of them.
std::vector<std::vector<int>> shortlist_by_votes(const std::vector<Features>& sets, size_t count,
                                                 const std::function<bool(int, int)>& eligible);

}  // namespace reconstruct
