#pragma once

#include <fmt/core.h>

#include <filesystem>
#include <utility>

#include "reconstruct/error.h"

namespace reconstruct {

template <class... Args>
[[noreturn]] void reject(fmt::format_string<Args...> cause, Args&&... args) {
  throw InputError(fmt::format(cause, std::forward<Args>(args)...));
}

template <class... Args>
[[noreturn]] void reject_file(const std::filesystem::path& file, fmt::format_string<Args...> cause,
                              Args&&... args) {
  throw InputError(file.string() + ": " + fmt::format(cause, std::forward<Args>(args)...));
}

}  // namespace reconstruct
