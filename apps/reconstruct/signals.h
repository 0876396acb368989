#pragma once

namespace reconstruct::cli {

/// Makes Ctrl-C, a closed terminal and a polite kill remove what was unpacked, and then end the process as
/// they would have. Call it before any other thread starts.
void clean_up_on_signals();

}  // namespace reconstruct::cli
