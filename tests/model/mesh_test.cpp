#include "model/cleaning.h"
#include "model/simplify.h"
#include "support/meshes.h"
#include "support/support.h"
#include "tools/eval/surface_error.h"

namespace reconstruct::test {
namespace {

int rim_edges(const Mesh& mesh, const std::function<bool(const Eigen::Vector3f&)>& counts) {
  const Fans fans(mesh);
  int edges = 0;
  for (const Triangle& corners : mesh.triangles) {
    for (int k = 0; k < 3; ++k)
      edges += counts(mesh.vertices[corners[k]]) && fans.across(corners[k], corners[(k + 1) % 3]) < 0;
  }
  return edges;
}

/// Exact inverse depth, from the origin.
PosedFrame frame_of(const std::function<float(int x, int y)>& inverse_depth) {
  const Camera camera{160, 120, 130, 130, 79.5F, 59.5F};
  Plane plane(camera.width, camera.height);
  for (int i = 0; i < camera.pixels(); ++i)
    plane.row(i / camera.width)[i % camera.width] = inverse_depth(i % camera.width, i / camera.width);
  return {{plane, camera, 0.0015F}, {}, Pose::Identity()};
}

bool in_middle_of_view(const Eigen::Vector3f& point) {
  return point.hnormalized().cwiseAbs().maxCoeff() < 0.35F;
}

TEST(Mesh, AWallIsOneSheetThatFacesTheCamera) {
  const Generated scene({.scene = "wall", .width = 160, .noise = 0});
  const Mesh mesh = our_mesh({scene.posed(0)});
  ASSERT_GT(mesh.triangles.size(), 10000);
  std::set<std::pair<int, int>> directed_edges;
  for (const auto& [a, b, c] : mesh.triangles) {
    ASSERT_NEAR(mesh.vertices[a].z(), 1.5, 1e-3);
    ASSERT_LE((mesh.vertices[b] - mesh.vertices[a]).cross(mesh.vertices[c] - mesh.vertices[a]).z(), 0);
    for (const auto& edge : {std::pair(a, b), std::pair(b, c), std::pair(c, a)})
      ASSERT_TRUE(directed_edges.insert(edge).second);
  }
  EXPECT_LT(mesh.vertices.size(), 0.6 * mesh.triangles.size());  // They are shared, also between blocks.
}

TEST(Mesh, IsFineNearbyAndCoarseAfarWithoutACrack) {
  const Surface mesh =
      our_mesh({frame_of([](int x, int) { return 0.2F + 0.008F * x; })},
               Resolution::following_range({.depth_noise = 0.0015F, .scene_depth = 1.5F}, 0.012F));
  const auto [finest, coarsest] = std::ranges::minmax(mesh.voxels);
  EXPECT_GE(coarsest, 4 * finest);
  EXPECT_EQ(rim_edges(mesh, in_middle_of_view), 0);
}

TEST(Mesh, WhatLaterFramesSeeThroughIsCarvedHoweverLongItStood) {
  std::vector<PosedFrame> frames(
      40, frame_of([](int x, int y) { return std::hypot(x - 80, y - 60) < 30 ? 1.0F : 0.5F; }));
  const auto near_vertices = [&] {
    return std::ranges::count_if(our_mesh(frames).vertices,
                                 [](const Eigen::Vector3f& point) { return point.z() < 1.5F; });
  };
  EXPECT_GT(near_vertices(), 300);
  frames.resize(48, frame_of([](int, int) { return 0.5F; }));
  EXPECT_EQ(near_vertices(), 0);
}

TEST(Mesh, SpecksGo) {
  Surface mesh =
      our_mesh({frame_of([](int x, int y) { return std::hypot(x - 130, y - 20) < 5 ? 1 : 0.5F; })});
  const auto has_speck = [&] {
    return std::ranges::any_of(mesh.vertices, [](const Eigen::Vector3f& point) { return point.z() < 1.5F; });
  };
  ASSERT_TRUE(has_speck());
  drop_specks(mesh);
  EXPECT_FALSE(has_speck());
  EXPECT_GT(mesh.triangles.size(), 10000);
}

TEST(Mesh, SimplifyingKeepsACreaseAndOpensNoHole) {
  const auto inverse_depth = [](float across) { return 0.5F + 0.4F * std::abs(across); };
  const Surface full = our_mesh({frame_of([&](int x, int) { return inverse_depth((x - 79.5F) / 130); })});
  const Surface simple = simplified(full, 0.15, 1000000);
  EXPECT_LT(simple.triangles.size(), full.triangles.size() / 15);
  EXPECT_EQ(rim_edges(simple, in_middle_of_view), 0);
  for (const Triangle& corners : simple.triangles) {
    const Eigen::Vector3f centre = centre_of(simple.vertices, corners);
    ASSERT_NEAR(centre.z(), 1 / inverse_depth(centre.x() / centre.z()), 0.6 * kMeshVoxel);
    ASSERT_LT(area_normal(simple.vertices, corners).dot(centre), 0);
  }
}

TEST(Mesh, TheToleranceGrowsUntilTheTrianglesAreFewEnough) {
  const Surface full = our_mesh(
      {frame_of([](int x, int y) { return 0.5F + 0.01F * std::sin(0.3F * x) * std::sin(0.3F * y); })});
  EXPECT_GT(simplified(full, 0.02, 1000000).triangles.size(), 4000);
  EXPECT_LE(simplified(full, 0.02, 2000).triangles.size(), 2000);
}

}  // namespace
}  // namespace reconstruct::test
