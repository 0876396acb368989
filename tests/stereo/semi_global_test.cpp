#include "stereo/semi_global.h"

#include <hwy/targets.h>
#include <opencv2/core.hpp>

#include "support/support.h"

namespace reconstruct::test {
namespace {

TEST(SemiGlobal, FindsAKnownShiftAlikeWithEachInstructionSet) {
  constexpr int kShift = 19;
  constexpr int kRange = 32;
  cv::Mat1s scene(20, 100 + kShift);
  cv::RNG(1).fill(scene, cv::RNG::UNIFORM, -31, 32);
  cv::Mat1s mirrored = cv::Mat1s::zeros(20, 100 + kRange);
  cv::flip(scene.colRange(kShift, 100 + kShift), mirrored.colRange(0, 100), 1);
  const cv::Mat1s found = match_semi_globally(scene.colRange(0, 100), mirrored, kRange);
  EXPECT_LE(cv::norm(found.colRange(kShift + 5, 100) - 16 * kShift, cv::NORM_INF), 3);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_EQ(cv::norm(match_semi_globally(scene.colRange(0, 100), mirrored, kRange), found), 0);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(SemiGlobal, GivesNothingWhereEveryDisparityFits) {
  const cv::Mat1s found = match_semi_globally(cv::Mat1s::zeros(8, 40), cv::Mat1s::zeros(8, 56), 16);
  EXPECT_EQ(cv::countNonZero(found >= 0), 0);
}

}  // namespace
}  // namespace reconstruct::test
