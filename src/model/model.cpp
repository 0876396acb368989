#include "model/model.h"

#include "core/parallel.h"
#include "core/point_index.h"
#include "core/progress.h"
#include "core/resources.h"
#include "fusion/surfel_map.h"
#include "fusion/surfel_model.h"
#include "model/marching_cubes.h"

namespace reconstruct {
namespace {

/// Gives each vertex the colour of the nearest surfel. Surface without a stable surfel within `reach` is
/// noise that was seen once, and is dropped.
Mesh coloured_by(const std::vector<Surfel>& surfels, const PointIndex& index, Mesh mesh, float reach) {
  std::vector<int> nearest(mesh.vertices.size());
  parallel_ranges(nearest.size(), 4096, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) nearest[i] = index.nearest_within(mesh.vertices[i], reach).index;
  });
  std::erase_if(mesh.triangles, [&](const auto& corners) {
    return std::min({nearest[corners[0]], nearest[corners[1]], nearest[corners[2]]}) < 0;
  });

  Mesh kept{.triangles = std::move(mesh.triangles)};
  std::vector<int32_t> renumbered(nearest.size(), -1);
  for (auto& corners : kept.triangles) {
    for (int32_t& vertex : corners) {
      if (renumbered[vertex] < 0) {
        renumbered[vertex] = kept.vertices.size();
        kept.vertices.push_back(mesh.vertices[vertex]);
        kept.colours.push_back(surfels[nearest[vertex]].colour);
      }
      vertex = renumbered[vertex];
    }
  }
  return kept;
}

PointIndex index_of(const std::vector<Surfel>& surfels) {
  Points positions;
  positions.reserve(surfels.size());
  for (const Surfel& surfel : surfels) positions.emplace_back(surfel.position.data());
  return PointIndex(std::move(positions));
}

/// Surfels that only frames without a photograph saw take the colour of the nearest other within `reach`.
void fill_colours(float reach, std::vector<Surfel>& surfels) {
  const auto is_plain = [](const Surfel& surfel) {
    return surfel.colour == Rgb{kPlainGrey, kPlainGrey, kPlainGrey};
  };
  std::vector<Surfel> coloured = surfels;
  std::erase_if(coloured, is_plain);
  if (coloured.empty()) return;
  const PointIndex index = index_of(coloured);
  for (Surfel& surfel : surfels) {
    if (!is_plain(surfel)) continue;
    if (const int nearest = index.nearest_within(Eigen::Vector3f(surfel.position.data()), reach).index;
        nearest >= 0)
      surfel.colour = coloured[nearest].colour;
  }
}

}  // namespace

std::vector<int> Model::labels_near(const Points& points) const {
  const PointIndex index = index_of(surfels);
  return parallel_map(points.size(),
                      [&](size_t i) { return surfels[index.nearest(points[i], 1).front().index].label; });
}

Model build_model(const std::vector<FramePose>& poses, int component, const Frames& frames,
                  const ExportOptions& options) {
  constexpr size_t kBatch = 12;
  constexpr double kVoxel = 0.007;       // scene depths: about two pixels at the working resolution
  constexpr float kSurfelReach = 0.03F;  // scene depths: spans the gaps between the surfels of far walls
  const Sensor& sensor = frames.sensor;
  const float voxel = options.voxel() > 0 ? options.voxel() : kVoxel * sensor.scene_depth;
  const std::vector<int> chosen =
      frames_worth_fusing(frames_of_component(poses, component), poses, frames, options.min_motion());

  SurfelModel surfels(sensor, *frames.backend);
  auto volume = std::make_unique<TsdfVolume>(voxel);
  Progress progress("fusing", chosen.size());
  for (size_t first = 0; first < chosen.size(); first += kBatch) {
    const auto batch = parallel_map(std::min(kBatch, chosen.size() - first), [&](size_t i) {
      Frame frame = frames.load(chosen[first + i], WithColour::kYes);
      return PosedFrame{{std::move(frame.inverse_depth), sensor.camera, sensor.depth_noise},
                        frame.lacks_photograph ? Image<Rgb>() : std::move(frame.colour),
                        poses[chosen[first + i]].world_from_camera};
    });
    parallel_invoke([&] { surfels.fuse(batch); }, [&] { volume->integrate(batch); });
    progress.advance(batch.size());
  }

  Model model{.mesh = extract_mesh(*volume)};
  volume.reset();
  release_free_memory();
  model.surfels = surfels.take();
  release_free_memory();
  if (!frames.without_photograph.empty()) fill_colours(kSurfelReach * sensor.scene_depth, model.surfels);
  model.mesh = coloured_by(model.surfels, index_of(model.surfels), std::move(model.mesh),
                           std::max(2 * voxel, kSurfelReach * sensor.scene_depth));
  return model;
}

}  // namespace reconstruct
