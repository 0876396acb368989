#include "model/texture/ranking.h"

#include <mutex>

#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {

float Ranking::quality_of(int shot) const {
  const auto found =
      std::find_if(entries.begin(), entries.end(), [&](const Entry& entry) { return entry.shot == shot; });
  return found == entries.end() ? 0 : found->quality;
}

std::vector<Ranking> rank_shots(const TextureSources& sources) {
  constexpr float kMinFacing = 0.02F;  // Cosine. A shot that sees only the back still beats none.
  const Mesh& mesh = sources.mesh;
  const Points normals = vertex_normals(mesh);
  std::vector<Ranking> rankings(mesh.vertices.size());
  std::mutex mutex;  // The best few are the same in whatever order they come.
  parallel_for(sources.shots.size(), [&](size_t shot) {
    const Camera camera = sources.camera_of(shot);
    const Visibility visibility = sources.visibility_of(shot);
    const Viewpoint& view = visibility.view();
    std::vector<bool> done(mesh.vertices.size());
    std::vector<std::pair<int32_t, Ranking::Entry>> shown;
    for (const int32_t triangle : sources.renderer.triangles_near(view)) {
      for (const int32_t vertex : mesh.triangles[triangle]) {
        if (done[vertex]) continue;
        done[vertex] = true;
        const Eigen::Vector3f point = view.in_camera(mesh.vertices[vertex]);
        const float open = visibility.at(point);
        if (open == 0) continue;
        const float facing = normals[vertex].dot((view.position() - mesh.vertices[vertex]).normalized());
        const float pixel = point.z() / camera.fx;
        const float quality =
            sources.shots[shot].trust * std::sqrt(std::max(facing, kMinFacing) * open) / pixel;
        shown.push_back({vertex, {quality, static_cast<int32_t>(shot), pixel}});
      }
    }
    const std::lock_guard lock(mutex);
    for (auto& [vertex, entry] : shown) {
      for (Ranking::Entry& held : rankings[vertex].entries) {
        if (held < entry) std::swap(held, entry);
      }
    }
  });
  return rankings;
}

Ranking blend_weights(Ranking ranking) {
  auto& entries = ranking.entries;
  std::sort(entries.begin(), entries.end(), std::greater<>());
  if (entries.front().quality == 0) return ranking;
  const float cut = 0.9F * entries.back().quality;
  entries.back().quality = cut;
  float sum = 0;
  for (Ranking::Entry& entry : entries) sum += entry.quality -= cut;
  for (Ranking::Entry& entry : entries) entry.quality /= sum;
  return ranking;
}

std::vector<int> shots_of(const Triangle& corners, const std::vector<Ranking>& rankings) {
  std::vector<int> shots;
  shots.reserve(3 * Ranking::kLength);
  for (const int32_t corner : corners) {
    for (const Ranking::Entry& entry : rankings[corner].entries) {
      if (entry.quality > 0) shots.push_back(entry.shot);
    }
  }
  sort_and_drop_repeats(shots);
  return shots;
}

float pixel_on(const Triangle& corners, const std::vector<Ranking>& rankings) {
  float finest = 0;
  for (const int32_t corner : corners) {
    const Ranking::Entry& best = rankings[corner].entries.front();
    if (best.quality > 0 && (finest == 0 || best.pixel < finest)) finest = best.pixel;
  }
  return finest;
}

}  // namespace reconstruct
