#pragma once

#include <string>
#include <string_view>

namespace reconstruct {

/// Apple's LZFSE, in which Record3D stores depth. Debian 12 packages no library for it. Throws InputError,
/// with the cause alone, when the data is damaged or would exceed `max_bytes`.
std::string decompress_lzfse(std::string_view bytes, size_t max_bytes);

}  // namespace reconstruct
