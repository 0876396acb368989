#include "model/vertex_colours.h"

#include "model/sampling.h"
#include "model/vertex_groups.h"

namespace reconstruct {
namespace {

/// Weighted red, green and blue, then the weight.
using ColourSums = std::vector<Eigen::Array4f>;

void spread_to_unseen(const Mesh& mesh, ColourSums& sums) {
  const Fans fans(mesh);
  std::vector<int32_t> front;
  for (size_t i = 0; i < sums.size(); ++i) {
    if (sums[i][3] > 0) front.push_back(i);
  }
  for (size_t next = 0; next < front.size(); ++next) {
    const int32_t vertex = front[next];
    for (const int triangle : fans[vertex]) {
      for (const int32_t other : mesh.triangles[triangle]) {
        if (sums[other][3] > 0) continue;
        sums[other] = sums[vertex];
        front.push_back(other);
      }
    }
  }
}

/// A shot at the working size, with its colours levelled.
struct LevelledShot {
  Plane inverse_depth;
  kernels::Triple<Plane> colour;
};

LevelledShot load_levelled(const Shot& shot, const Frames& frames) {
  const Frame frame = frames.load(shot.frame, WithColour::kYes);
  LevelledShot levelled{frame.inverse_depth};
  for (int k = 0; k < 3; ++k) {
    Plane& plane = levelled.colour[k] = Plane(frame.colour.width, frame.colour.height);
    const auto gain = static_cast<float>(shot.gain[k]);
    for (int y = 0; y < plane.height(); ++y)
      std::transform(frame.colour.row(y), frame.colour.row(y) + plane.width(), plane.row(y),
                     [&](const Rgb& pixel) { return gain * pixel[k]; });
  }
  return levelled;
}

}  // namespace

std::vector<Rgb> colour_vertices(const Surface& surface, const std::vector<Shot>& shots,
                                 const Frames& frames) {
  constexpr size_t kBatch = 12;
  const auto add = kernels::vector_kernels().colour_vertices;
  const Points normals = vertex_normals(surface);
  VertexGroups groups(surface, normals);
  for (size_t first = 0; first < shots.size(); first += kBatch) {
    const std::span batch = std::span(shots).subspan(first, std::min(kBatch, shots.size() - first));
    const auto images = parallel_map(batch.size(), [&](size_t k) { return load_levelled(batch[k], frames); });
    std::vector<Viewpoint> views;
    std::vector<kernels::ColourView> sources;
    for (size_t k = 0; k < batch.size(); ++k) {
      const Sensor& sensor = frames.sensor_at(batch[k].frame);
      const auto& [red, green, blue] = images[k].colour;
      views.emplace_back(sensor.camera, batch[k].world_from_camera);
      sources.push_back({{images[k].inverse_depth.in(), sensor.camera, sensor.depth_noise},
                         {red.in(), green.in(), blue.in()},
                         kernels::to_rigid(batch[k].world_from_camera.inverse()),
                         batch[k].trust * batch[k].trust});
    }
    groups.visit(views, [&](size_t k, const auto& group, auto& sums) { add(sources[k], group, sums); });
  }
  ColourSums sums = map_in_turn(normals.size(), [&](size_t i) { return groups.sums_at(i); });
  spread_to_unseen(surface, sums);
  std::vector<Rgb> colours(sums.size(), {kPlainGrey, kPlainGrey, kPlainGrey});
  for (size_t i = 0; i < sums.size(); ++i) {
    if (sums[i][3] > 0) colours[i] = to_rgb(sums[i].head<3>() / sums[i][3]);
  }
  return colours;
}

}  // namespace reconstruct
