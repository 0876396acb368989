#pragma once

#include "reconstruct/run.h"
#include "support/program.h"

namespace reconstruct::test {

/// A copy of the recording and the workspaces that release 0.1.0 left.
class Released : public testing::Test {
 protected:
  /// Restores the workspace, and asks for the options that it was made with.
  RunRequest request_for(const std::string& workspace) const {
    const fs::path pinned = RECONSTRUCT_SOURCE "/tests/release/0.1.0";
    const fs::path unpacked = fs::read_symlink("/proc/self/exe").parent_path() / "../released";
    RunRequest request{.dataset = unpacked / "recording", .output = folder_ / workspace};
    fs::remove_all(request.output);
    fs::copy(unpacked / workspace, request.output, fs::copy_options::recursive);
    request.options.load(pinned / "config.toml");
    if (workspace == "plain") return request;
    request.options.set("descriptors.model", (pinned / "model.onnx").string());
    request.options.set("loops.features", "learned");
    request.options.set("refine.cost", "feature");
    request.options.set("optimize.planes", "true");
    request.options.set("priors.path", (unpacked / "priors.txt").string());
    request.options.set("labels.detections", (unpacked / "detections.txt").string());
    return request;
  }

  TempFolder folder_;
};

}  // namespace reconstruct::test
