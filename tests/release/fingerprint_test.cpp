#include <fmt/format.h>

#include "release/released.h"
#include "support/fingerprint.h"

namespace reconstruct::test {
namespace {

struct Pinned {
  std::string workspace;
  std::string stage;
  /// Relative. Vector code rounds differently on each instruction set; the graph's solver has none.
  double tolerance;
  Words option;  ///< A key and its value, if any.
};

const std::vector<Pinned> kPinned{{"plain", "preprocess", 1e-5},
                                  {"plain", "odometry", 1e-3},
                                  {"plain", "odometry", 1e-3, {"odometry.method", "cvo"}},
                                  {"plain", "odometry", 1e-2, {"odometry.method", "sparse"}},
                                  {"plain", "submaps", 2e-3},
                                  {"methods", "descriptors", 1e-3},
                                  {"plain", "loops", 2e-3},
                                  {"methods", "loops", 2e-3},
                                  {"plain", "optimize", 1e-7},
                                  {"methods", "optimize", 1e-6},
                                  {"plain", "refine", 2e-4},
                                  {"methods", "refine", 2e-4},
                                  {"plain", "refine", 2e-4, {"refine.cost", "rkhs"}},
                                  {"plain", "export", 2e-3}};

class Fingerprints : public Released, public OnEachInstructionSet {};

INSTANTIATE_TEST_SUITE_P(Release, Fingerprints, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()));

/// Each stage is run alone on the released output of those before it, so its input never changes.
TEST_P(Fingerprints, AStageThatGivesOtherResultsHasAnotherVersion) {
  for (const auto& [workspace, stage, tolerance, option] : kPinned) {
    RunRequest request = request_for(workspace);
    request.only = stage;
    if (!option.empty()) request.options.set(option[0], option[1]);
    run(request);
    const std::string name = fmt::format("{}/{}/{}", option.empty() ? workspace : option[1], stage,
                                         version_of(request.output, stage));
    expect_fingerprint(request.output, stage, name, tolerance);
  }
}

}  // namespace
}  // namespace reconstruct::test
