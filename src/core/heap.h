#pragma once

#include <malloc.h>

namespace reconstruct {

/// Gives freed memory back to the system. Without this, what one step has freed still counts towards the next
/// one's peak.
inline void release_free_memory() { malloc_trim(0); }

}  // namespace reconstruct
