
#include "model/upright.h"
#include "reconstruct/reconstruction.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

/// The scene has z up, its floor at 0, and its walls along x and y.
Pose model_from_scene(const SynthOptions& options, const Reconstruction& result) {
  return to_pose(result.model.model_from_world) *
         make_scene(options.scene, options.frames, options.variant).world_from_camera(0).inverse();
}

TEST(Upright, GeneratedRoomsStandOnTheirFloorWithWallsAlongTheAxes) {
  for (const SynthOptions& options :
       {SynthOptions{.frames = 30, .width = 160}, SynthOptions{.frames = 20, .width = 160, .variant = 3}}) {
    const Pose found = model_from_scene(options, reconstruct(SyntheticRecording(options).recording()));
    EXPECT_GT(found(1, 2), std::cos(kDegree));
    EXPECT_GT(found.linear().col(0).cwiseAbs().maxCoeff(), std::cos(kDegree));
    EXPECT_NEAR(found.translation().y(), 0, 0.02);
  }
}

TEST(Upright, GravityDecidesWhereTheRecorderHasIt) {
  const SyntheticRecording take({.scene = "wall", .frames = 30, .width = 160});
  const Eigen::Vector3d down = Eigen::Vector3d(1, 0.3, 0.2).normalized();
  std::vector<RecordedFrame> frames;
  for (int i = 0; i < 8; ++i) {
    const Eigen::Vector3d own = take.world_from_camera(i).linear().transpose() * down;
    frames.emplace_back(take.frame(i)).gravity = {own.x(), own.y(), own.z()};
  }
  const Pose model_from_world = to_pose(reconstruct(recording_of(take.rig(), frames)).model.model_from_world);
  EXPECT_LT((model_from_world.linear() * down).y(), -std::cos(kDegree));
}

}  // namespace
}  // namespace reconstruct::test
