#include <open3d/geometry/RGBDImage.h>
#include <open3d/pipelines/integration/ScalableTSDFVolume.h>

#include "core/open3d_bridge.h"
#include "model/marching_cubes.h"
#include "support/support.h"
#include "tools/eval/surface_error.h"

namespace reconstruct::test {
namespace {

constexpr float kMeshVoxel = 0.02F;

Mesh our_mesh(const std::vector<PosedFrame>& frames) {
  TsdfVolume volume(kMeshVoxel);
  volume.integrate(frames);
  return extract_mesh(volume);
}

Cloud open3d_vertices(const std::vector<PosedFrame>& frames) {
  namespace o3d = open3d::pipelines::integration;
  o3d::ScalableTSDFVolume volume(kMeshVoxel, 3 * kMeshVoxel, o3d::TSDFVolumeColorType::NoColor);
  for (const PosedFrame& frame : frames) {
    const auto [width, height, fx, fy, cx, cy] = frame.depth.camera;
    open3d::geometry::RGBDImage image;
    image.depth_.Prepare(width, height, 1, sizeof(float));
    for (int i = 0; i < width * height; ++i) {
      const float inverse = frame.depth.inverse_depth.row(i / width)[i % width];
      *image.depth_.PointerAt<float>(i % width, i / width) = inverse > 0 ? 1 / inverse : 0;
    }
    volume.Integrate(image, {width, height, fx, fy, cx, cy}, frame.world_from_camera.inverse().matrix());
  }
  const auto mesh = volume.ExtractTriangleMesh();
  mesh->ComputeVertexNormals();
  return {cast_points<float>(mesh->vertices_), cast_points<float>(mesh->vertex_normals_), {}};
}

TEST(Mesh, AgreesWithOpen3dsTsdf) {
  const Generated scene({.width = 320, .noise = 0});
  std::vector<PosedFrame> frames;
  for (int i = 0; i < 40; i += 5) frames.push_back(scene.posed(i));
  const SurfaceError difference =
      surface_error(open3d_vertices(frames), {our_mesh(frames).vertices, {}, {}}, kMeshVoxel);
  EXPECT_LT(difference.accuracy, 0.1 * kMeshVoxel);
  EXPECT_GT(difference.f_score, 0.95);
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

}  // namespace
}  // namespace reconstruct::test
