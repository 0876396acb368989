#include "io/results/glb.h"
#include "io/results/ply.h"
#include "model/surface.h"
#include "reconstruct/run.h"
#include "support/support.h"
#include "tools/eval/surface_error.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

struct ModelFigures {
  double triangles = 0;
  double open_edges = 0;
  double surfels = 0;
  double textured_area = 0;  ///< Without filled holes, which end at a tile's border.
  size_t pieces = 0;
};

ModelFigures figures_of(const fs::path& output) {
  const Mesh mesh = decode_mesh(read_file(output / "mesh.ply"), "mesh.ply");
  ModelFigures figures{1.0 * mesh.triangles.size(), 0,
                       1.0 * read_ply_cloud(output / "surfels.ply").points.size()};
  const Fans fans(mesh);
  for (const Triangle& corners : mesh.triangles) {
    for (int k = 0; k < 3; ++k) figures.open_edges += fans.across(corners[k], corners[(k + 1) % 3]) < 0;
  }
  for (const PackedPiece& piece : read_glb(output / "model.glb")) {
    if (piece.jpeg.empty()) continue;
    ++figures.pieces;
    Points vertices;
    for (const auto& vertex : piece.vertices) vertices.emplace_back(vertex.data());
    for (const Triangle& corners : std::span(piece.triangles).first(piece.triangles.size() - piece.filled))
      figures.textured_area += area_normal(vertices, corners).norm() / 2;
  }
  return figures;
}

TEST(Tiles, MakeTheSameModelAsOnePieceWithoutCracks) {
  const TempFolder folder;
  write_tum_folder(folder / "in", SyntheticRecording({.frames = 60, .width = 160}));
  RunRequest request{
      .dataset = folder / "in", .output = folder / "whole", .poses = folder / "in/groundtruth.txt"};
  run(request);
  request.output = folder / "tiled";
  request.options.set("export.tile_blocks", "700");
  run(request);

  const ModelFigures whole = figures_of(folder / "whole");
  const ModelFigures tiled = figures_of(folder / "tiled");
  EXPECT_GE(tiled.pieces, 4);
  EXPECT_NEAR(tiled.triangles / whole.triangles, 1, 0.002);
  EXPECT_NEAR(tiled.open_edges / whole.open_edges, 1, 0.01);
  EXPECT_NEAR(tiled.surfels / whole.surfels, 1, 0.02);
  EXPECT_NEAR(tiled.textured_area / whole.textured_area, 1, 0.01);
  EXPECT_GT(surface_error(read_ply_cloud(folder / "whole/mesh.ply"),
                          read_ply_cloud(folder / "tiled/mesh.ply"), 0.001)
                .f_score,
            0.995);
  EXPECT_FALSE(fs::exists(folder / "tiled/stages/export/tiles"));
}

}  // namespace
}  // namespace reconstruct::test
