#include "core/parallel.h"
#include "model/cleaning.h"
#include "model/texture/texture.h"
#include "support/staged.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

/// A wall at x = 2 with a doorway of 0.7 by 1 m, and another wall far behind it.
class Finishing : public testing::Test, protected Staged {
 protected:
  Finishing() {
    scene.boxes = {{{6, 0, 0}, {0.1F, 20, 20}, {1, 1, 1}, 0, 1.5F, 0, 12}};
    for (const float side : {-1, 1}) {
      scene.boxes.push_back({{2.01F, side * 2.35F, 0}, {0.02F, 4, 9}, {1, 1, 1}});
      scene.boxes.push_back({{2.01F, 0, side * 2.5F}, {0.02F, 0.7F, 4}, {1, 1, 1}});
    }
  }

  Model scanned(const Measure& depth_of) {
    for (int step = 0; step < 9; ++step) record(looking({0, 0.1 * step - 0.4, 0}), depth_of);
    return model();
  }

  static float near_only(const Hit& hit, const Eigen::Vector3f& /*point*/) {
    return hit.depth < 3 ? hit.depth : 0;
  }
  static float in_doorway(const Mesh& mesh, size_t first = 0) {
    return area_within(mesh, box_about({2, 0, 0}, {0.2F, 0.7F, 1}), first);
  }

  Model with_black_door() {
    scene.boxes.push_back({{2.02F, 0, 0}, {0.02F, 0.7F, 1}, {0.05F, 0.05F, 0.05F}});
    return scanned(
        [](const Hit& hit, const Eigen::Vector3f& point) { return point.x() > 2.005F ? 0 : hit.depth; });
  }
};

TEST_F(Finishing, ABlackDoorIsClosedByMarkedTrianglesInTheModelAlone) {
  const Model made = with_black_door();
  const FinishedMesh& finished = made.simplified;
  EXPECT_LT(in_doorway(made.mesh), 0.02);
  EXPECT_NEAR(in_doorway(finished, finished.triangles.size() - finished.filled), 0.7, 0.1);
  EXPECT_EQ(rims_of(finished).size(), 1);
}

TEST_F(Finishing, OneOptionTurnsItOff) {
  simplification.finish.assign(false);
  const FinishedMesh plain = with_black_door().simplified;
  EXPECT_EQ(plain.filled, 0);
  EXPECT_LT(in_doorway(plain), 0.02);
}

TEST_F(Finishing, AnOpenDoorStaysOpen) { EXPECT_LT(in_doorway(scanned({}).simplified), 0.1); }

TEST_F(Finishing, SoDoesOneWithNothingInRangeBehindIt) {
  EXPECT_LT(in_doorway(scanned(near_only).simplified), 0.1);
}

TEST_F(Finishing, ALumpyWallBecomesFlatAndAPictureOnItStays) {
  scene.boxes = {{{2.05F, 0, 0}, {0.1F, 9, 9}, {1, 1, 1}}, {{2, 0, 0}, {0.08F, 0.6F, 0.6F}, {1, 1, 1}}};
  const Model made = scanned([](const Hit& hit, const Eigen::Vector3f& point) {
    return hit.depth + 0.005F * std::sin(25 * point.y()) * std::sin(25 * point.z());
  });
  const Eigen::AlignedBox3f wall = box_about({2, 0.9F, 0}, {0.002F, 0.8F, 1});
  EXPECT_LT(area_within(made.mesh, wall), 0.4);
  EXPECT_GT(area_within(made.simplified, wall), 0.7);
  EXPECT_NEAR(area_within(made.simplified, box_about({1.96F, 0, 0}, {0.016F, 0.7F, 0.7F})), 0.36, 0.06);
}

TEST_F(Finishing, ThePhotographsMoveASurfaceThatDepthMisplaced) {
  scene.boxes = {{{2.05F, 0, 0}, {0.1F, 9, 9}, {1, 1, 1}}};
  simplification.finish.assign(false);
  const Mesh mesh = scanned([](const Hit& hit, const Eigen::Vector3f& point) {
                      return hit.depth + 0.08F * std::exp(-point.tail<2>().squaredNorm() / 0.08F);
                    }).simplified;
  const Frames all = frames();
  const auto shots = map_in_turn(poses.size(), [&](int i) {
    return Shot{i, poses[i].world_from_camera, {1, 1, 1}, 1};
  });
  const Photographs photographs{[&](int) { return sensor.camera; },
                                [&](const std::vector<int>& some, const auto& visit) {
                                  for (size_t i = 0; i < some.size(); ++i)
                                    visit(i, Photograph{taken[some[i]].colour, sensor.camera});
                                }};
  float deepest = 0;
  for (const ModelPiece& piece : texture_mesh({mesh, shots, all, photographs}, 1e6)) {
    for (const auto& vertex : piece.vertices) deepest = std::max(deepest, vertex[0] - 2);
  }
  EXPECT_GT(std::ranges::max(mesh.vertices, {}, [](const Eigen::Vector3f& vertex) { return vertex.x(); }).x(),
            2.07);
  EXPECT_LT(deepest, 0.06);
}

}  // namespace
}  // namespace reconstruct::test
