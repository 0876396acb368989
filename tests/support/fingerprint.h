#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "io/file.h"

namespace reconstruct::test {

/// The version of a stage as a workspace holds it. Those of a stage with several steps are joined by dots.
std::string version_of(const fs::path& workspace, const std::string& stage);

/// Compares a few sums of a stage's output with the row `name` of fingerprints.txt, within a relative
/// tolerance. Without such a row it fails, and prints the one to add.
void expect_fingerprint(const fs::path& workspace, const std::string& stage, const std::string& name,
                        double tolerance);

/// Runs a test once on each instruction set, which shows that its tolerances hold on other processors.
class OnEachInstructionSet : public testing::WithParamInterface<int64_t> {
 protected:
  OnEachInstructionSet() { hwy::SetSupportedTargetsForTest(GetParam() | HWY_STATIC_TARGET); }
  ~OnEachInstructionSet() override { hwy::SetSupportedTargetsForTest(0); }
};

}  // namespace reconstruct::test
