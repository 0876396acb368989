#include "model/texture/texture.h"

#include "core/parallel.h"
#include "core/resources.h"
#include "model/texture/atlas.h"
#include "model/texture/canvas.h"
#include "model/texture/relief.h"

namespace reconstruct {
namespace {

void weigh_shots(const TextureSources& sources, const std::vector<Correction>& corrections,
                 std::vector<Ranking>& rankings) {
  std::vector<Viewpoint> views;
  for (size_t i = 0; i < sources.shots.size(); ++i)
    views.emplace_back(sources.camera_of(i), sources.shots[i].world_from_camera);
  for (size_t vertex = 0; vertex < rankings.size(); ++vertex) {
    for (auto& [quality, shot, pixel] : rankings[vertex].entries) {
      if (quality == 0) continue;
      const Eigen::Vector2f ray = views[shot].in_camera(sources.mesh.vertices[vertex]).hnormalized();
      quality *= std::exp(corrections[shot].log_sharpness.at(place_in(views[shot].camera(), ray))[0]);
    }
    rankings[vertex] = blend_weights(rankings[vertex]);
  }
}

/// For each triangle, m.
std::vector<float> texel_sizes(const Mesh& mesh, const std::vector<Ranking>& weights, double max_texels) {
  constexpr float kUnseenSide = 4;  // texels along a triangle that has only its corners' colours
  constexpr double kWaste = 1.5;    // Gutters, and charts that are finer than some of their triangles need.
  std::vector<float> sizes;
  double texels = 0;
  for (const Triangle& corners : mesh.triangles) {
    const float area = area_normal(mesh.vertices, corners).norm() / 2;
    const float pixel = pixel_on(corners, weights);
    sizes.push_back(pixel > 0 ? pixel : std::sqrt(2 * area) / kUnseenSide + 1e-4F);
    texels += kWaste * area / (sizes.back() * sizes.back());
  }
  for (float& size : sizes) size *= std::max(1.0, std::sqrt(texels / max_texels));
  return sizes;
}

}  // namespace

std::vector<ModelPiece> texture_mesh(const TextureSources& sources, double max_texels, size_t filled) {
  if (sources.shots.empty()) return {plain_piece(sources.mesh, filled)};
  std::vector<Ranking> rankings = rank_shots(sources);
  Mesh mesh = sources.mesh;
  std::vector<Correction> corrections;
  std::vector<Chart> charts;
  const auto align_photographs = [&] {
    const ProbeViews views = view_probes(sources, rankings);
    ProbeShifts shifts(views);
    fit_relief(rankings, shifts, mesh);
    corrections = find_corrections(views, shifts, sources.shots);
  };
  // Charts take one thread. They unfold the mesh as it is before the relief, and so need not wait for that.
  parallel_invoke(align_photographs, [&] {
    charts = make_charts(sources.mesh, texel_sizes(sources.mesh, rankings, max_texels));
  });
  weigh_shots(sources, corrections, rankings);
  release_free_memory();

  Canvas canvas(sources.mesh, mesh.vertices, charts, rankings, sources.shots.size());
  sources.for_each(
      "texturing", [&](size_t shot) { return canvas.needs(shot); },
      [&](size_t shot, const Photograph& photograph, const Visibility& visibility) {
        canvas.paint(shot, sources.shots[shot], corrections[shot], photograph, visibility);
      });
  sources.forget_visibilities();
  release_free_memory();
  return pack_atlas(sources.mesh, mesh.vertices, filled, charts,
                    std::bind_front(&Canvas::copy_chart, &canvas));
}

}  // namespace reconstruct
