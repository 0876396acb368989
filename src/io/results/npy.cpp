#include "io/results/npy.h"

#include <fmt/format.h>

#include "io/file.h"

namespace reconstruct {

std::string npy_header(std::string_view type, const std::vector<size_t>& shape) {
  constexpr std::string_view kMagic("\x93NUMPY\x01\x00", 8);
  constexpr size_t kAlignment = 64;
  std::string text =
      fmt::format("{{'descr': {}, 'fortran_order': False, 'shape': ({},)}}", type, fmt::join(shape, ", "));
  text.append(kAlignment - 1 - (kMagic.size() + sizeof(uint16_t) + text.size()) % kAlignment, ' ') += '\n';
  const auto length = static_cast<uint16_t>(text.size());
  return std::string(kMagic).append(bytes_of(&length)).append(text);
}

}  // namespace reconstruct
