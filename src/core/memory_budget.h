#pragma once

#include <filesystem>

namespace reconstruct {

/// The most that this process may hold, in bytes: the machine's memory, or the lowest limit of its control
/// group and those above it. `root` stands for / in tests.
size_t memory_limit(const std::filesystem::path& root = "/");

/// A quarter of the limit. The rest is left for the model itself, and for other programs.
inline size_t default_memory_budget() { return memory_limit() / 4; }

}  // namespace reconstruct
