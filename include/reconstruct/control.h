#pragma once

#include <cstddef>
#include <functional>
#include <stop_token>
#include <string_view>

namespace reconstruct {

struct ProgressUpdate {
  std::string_view stage;  ///< As in the log: "preprocess", "odometry", ...
  std::string_view task;   ///< A part of the stage; empty when the stage begins.
  size_t done = 0;
  size_t total = 0;  ///< 0 when it is not known.
};

/// How a caller watches a reconstruction, and stops it.
struct Control {
  /// Called from the working threads, one call at a time. An exception from it ends the reconstruction.
  std::function<void(const ProgressUpdate&)> on_progress;
  /// A request to stop ends the reconstruction with Cancelled, within a frame or a pair of submaps.
  std::stop_token stop;
};

}  // namespace reconstruct
