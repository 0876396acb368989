#include "model/texture/texture.h"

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

std::vector<ModelPiece> texture_mesh(const TextureSources& given, double max_texels, size_t filled) {
  if (given.shots.empty()) return {plain_piece(given.mesh, filled)};
  std::vector<Ranking> rankings = rank_shots(given);
  Mesh mesh = given.mesh;
  const std::vector<Correction> corrections = [&] {
    const ProbeViews views = view_probes(given, rankings);
    ProbeShifts shifts(views);
    fit_relief(rankings, shifts, mesh);
    return find_corrections(views, shifts, given.shots);
  }();
  const TextureSources sources{mesh, given.shots, given.frames, given.photographs};
  weigh_shots(sources, corrections, rankings);

  const std::vector<Chart> charts =
      make_charts(sources.mesh, texel_sizes(sources.mesh, rankings, max_texels));
  Canvas canvas(sources.mesh, charts, rankings, sources.shots.size());
  sources.for_each(
      "texturing", [&](size_t shot) { return canvas.needs(shot); },
      [&](size_t shot, const Photograph& photograph, const Visibility& visibility) {
        canvas.paint(shot, sources.shots[shot], corrections[shot], photograph, visibility);
      });
  return pack_atlas(sources.mesh, filled, charts, std::bind_front(&Canvas::copy_chart, &canvas));
}

}  // namespace reconstruct
