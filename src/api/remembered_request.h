#pragma once

#include "reconstruct/run.h"

// A workspace remembers what was asked of it, so that `reconstruct resume` needs nothing but the folder.
namespace reconstruct {

/// Keeps the recordings, the given poses, `online` and the options. How far the run goes and what it computes
/// with are not kept, as they do not change its results.
void remember_request(const RunRequest& request);

/// Throws InputError unless `output` is a workspace. Of one from release 0.1.0, the request is taken from its
/// summary.json and config.toml. A run on frames in memory gives no dataset.
RunRequest recall_request(const std::filesystem::path& output);

}  // namespace reconstruct
