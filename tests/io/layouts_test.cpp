#include "io/recordings/dataset.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

TEST(TumLayout, PairsByTimeOneToOneAndKnowsTheKinects) {
  const TempFolder folder;
  folder.write("rgb.txt",
               "# file: 'rgbd_dataset_freiburg2_desk.bag'\n1.000 rgb/a.png\n1.010 rgb/b.png\n1.100 "
               "rgb/c.png\n1.200 rgb/d.png\n");
  folder.write(
      "depth.txt",
      "# file: 'rgbd_dataset_freiburg2_desk.bag'\n0.900 depth/w.png\n1.008 depth/x.png\n1.185 depth/y.png\n");
  const Dataset dataset = list_dataset(folder.path());
  ASSERT_EQ(dataset.frames.size(), 2);
  EXPECT_EQ(dataset.frames[0].colour, folder / "rgb/b.png");
  EXPECT_EQ(dataset.frames[0].depth, folder / "depth/x.png");
  EXPECT_EQ(dataset.frames[1].time, 1.2);
  EXPECT_EQ(dataset.rig.depth.fx, 520.9F);
  EXPECT_EQ(dataset.rig.depth_scale, 5000);
  EXPECT_TRUE(contains(dataset.warnings.at(0), "2 colour and 1 depth"));
}

TEST(IclLayout, ReadsDepthFirstAndReflectsThePoses) {
  const TempFolder folder;
  folder.write("depth/1.png", "");
  folder.write("rgb/1.png", "");
  folder.write("associations.txt", "10 depth/10.png 10 rgb/10.png\n2 depth/2.png 2 rgb/2.png\n");
  folder.write("traj.gt.freiburg", "2 1 2 3 0.6 0 0 0.8\n");
  const Dataset dataset = list_dataset(folder.path());
  EXPECT_EQ(dataset.frames.at(0).depth, folder / "depth/2.png");
  EXPECT_EQ(dataset.rig.depth.fy, 480);
  EXPECT_TRUE(
      poses_near(dataset.reference.at(0).world_from_camera, make_pose({1, -2, 3}, {0.8, -0.6, 0, 0}), 1e-9));
}

TEST(PlainLayout, SortsByNumberAndTakesPosesInFileOrder) {
  const TempFolder folder;
  for (const char* name : {"images/2.png", "images/10.png", "depth/2.png", "depth/10.png"})
    folder.write(name, "");
  folder.write("K.txt", "500 0 320\n0 501 240\n0 0 1\n");
  folder.write("poses.txt", "1 0 0 7 0 1 0 0 0 0 1 0 0 0 0 1\n1 0 0 8 0 1 0 0 0 0 1 0 0 0 0 1\n");
  const Dataset dataset = list_dataset(folder.path());
  EXPECT_EQ(dataset.frames.at(1).time, 10);
  EXPECT_EQ(dataset.rig.depth.fy, 501);
  EXPECT_EQ(pose_at(dataset.reference, 10)->translation().x(), 8);
}

}  // namespace
}  // namespace reconstruct::test
