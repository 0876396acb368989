#include "model/model.h"

#include "core/error.h"
#include "core/parallel.h"
#include "core/point_index.h"
#include "core/resources.h"
#include "core/statistics.h"
#include "fusion/surfel_model.h"
#include "model/changes.h"
#include "model/coverage.h"
#include "model/marching_cubes.h"
#include "model/mixed_pixels.h"
#include "model/reflections.h"
#include "model/vertex_colours.h"
#include "model/vertex_evidence.h"

namespace reconstruct {
namespace {

/// Surfels that no good photograph showed take the colour of the nearest vertex within `reach`.
void fill_colours(const Mesh& mesh, float reach, StableSurfels& stable) {
  constexpr double kNoticeableShare = 1e-3;  // Fewer are not worth an index of the mesh.
  if (stable.without_colour.size() < kNoticeableShare * stable.surfels.size()) return;
  const PointIndex index(mesh.vertices);
  parallel_ranges(stable.without_colour.size(), 4096, [&](size_t begin, size_t end) {
    for (const size_t i : std::span(stable.without_colour).subspan(begin, end - begin)) {
      Surfel& surfel = stable.surfels[i];
      if (const Neighbour nearest = index.nearest_within(Eigen::Vector3f(surfel.position.data()), reach))
        surfel.colour = mesh.colours[nearest.index];
    }
  });
}

}  // namespace

std::optional<Eigen::Vector3d> up_direction(const Numbers& values) {
  if (values.empty()) return std::nullopt;
  if (values.size() != 3 || Eigen::Vector3d(values.data()).squaredNorm() == 0)
    reject("--up takes a direction x,y,z, such as 0,-1,0 for a camera that is held level");
  return Eigen::Vector3d(values.data()).normalized();
}

std::optional<Eigen::AlignedBox3f> crop_box(const Numbers& corners) {
  if (corners.empty()) return std::nullopt;
  if (corners.size() != 6)
    reject("--crop (export.crop) takes six numbers, x0,y0,z0,x1,y1,z1, not {}", corners.size());
  const Eigen::Vector3f first = Eigen::Vector3d(corners.data()).cast<float>();
  const Eigen::Vector3f second = Eigen::Vector3d(corners.data() + 3).cast<float>();
  if ((first.array() == second.array()).any())
    reject("--crop (export.crop) is flat: its corners must differ in x, y and z");
  return Eigen::AlignedBox3f(first).extend(second);
}

ModelBuilder::ModelBuilder(const std::vector<FramePose>& poses, int component, const Frames& frames,
                           const FusionOptions& options, const SimplificationOptions& simplification,
                           const Backend& backend, size_t cached_bytes)
    : options_(options),
      simplification_(simplification),
      backend_(backend),
      is_main_(component == 0),
      resolution_(options.voxel() > 0
                      ? Resolution{static_cast<float>(options.voxel())}
                      : Resolution::following_range(frames.sensor, options.voxel_per_range())),
      frames_(without_reflections(frames, poses, frames_of_component(poses, component))),
      fused_{{}, poses, frames_} {
  // A frame that needs a higher gain is so dark that its colour is mostly noise.
  constexpr double kDarkGain = 2.5;
  const std::vector<int> members = frames_of_component(poses, component);
  const std::vector<int> moved = frames_worth_fusing(members, poses, frames, options.min_motion());
  fused_.chosen = options.min_motion() > 0 ? frames_that_add(moved, poses, frames) : moved;
  frames_ = without_mixed_pixels(frames_).cached(fused_.chosen, cached_bytes);
  frames_ = without_past_states(fused_);
  const auto choose_colours = [&] {
    const Survey survey = survey_frames(members, fused_.chosen, poses, frames);
    lit_ = level_exposures(survey, poses);
    shots_ = choose_shots(survey, lit_);
    std::erase_if(lit_, [](const Shot& shot) { return shot.gain.mean() > kDarkGain; });
  };
  parallel_invoke(choose_colours, [&] { lay_out(); });
  release_free_memory();
}

/// Allocates every block before any frame is fused, so that early frames can carve away what later ones put
/// into their free space.
void ModelBuilder::lay_out() {
  Progress progress("laying out", fused_.chosen.size());
  std::vector<BlockKey> octants;
  size_t distinct = 0;
  fused_.for_each_batch({}, progress, [&](const std::vector<PosedFrame>& batch) {
    for (const auto& [own, reach] : parallel_map(batch.size(), [&](size_t i) {
           return std::pair(wanted_octants(batch[i], resolution_),
                            largest_depth(batch[i].depth.inverse_depth));
         })) {
      octants.insert(octants.end(), own.begin(), own.end());
      reaches_.push_back(reach);
    }
    if (octants.size() < 2 * distinct) return;
    const auto added = octants.begin() + static_cast<ptrdiff_t>(distinct);
    std::sort(added, octants.end());
    std::inplace_merge(octants.begin(), added, octants.end());
    octants.erase(std::unique(octants.begin(), octants.end()), octants.end());
    distinct = octants.size();
  });
  tiles_ = split_into_tiles(BlockTree(resolution_, std::exchange(octants, {})), options_.tile_blocks());
}

FusedFrames ModelBuilder::frames_of(size_t tile) const {
  constexpr size_t kGroup = 32;
  if (tiles_.size() == 1) return fused_;
  const std::vector<BlockKey>& octants = tiles_[tile].octants;
  const std::vector<Ball> groups = balls_around(octants.size(), kGroup, [&](size_t i) {
    const auto& [level, cell] = octants[i];
    return ball_of({level, {cell[0] / 2, cell[1] / 2, cell[2] / 2}}, resolution_);
  });
  const Ball whole = balls_around(groups.size(), groups.size(), [&](size_t i) { return groups[i]; }).front();
  FusedFrames some{{}, fused_.poses, fused_.frames};
  for (size_t i = 0; i < reaches_.size(); ++i) {
    const int frame = fused_.chosen[i];
    const Viewpoint view(fused_.frames.sensor_at(frame).camera, fused_.poses[frame].world_from_camera);
    const auto may_see = [&](const Ball& ball) { return view.may_see(ball, kBeyondReach * reaches_[i]); };
    if (may_see(whole) && std::ranges::any_of(groups, may_see)) some.chosen.push_back(frame);
  }
  return some;
}

std::vector<Shot> ModelBuilder::shots_of(size_t tile) const {
  const std::vector<int> own = frames_of(tile).chosen;
  std::vector<Shot> shots = shots_;
  // A shot lies between two fused frames, and shows about what they do.
  std::erase_if(shots, [&](const Shot& shot) {
    return !std::ranges::binary_search(own, *std::ranges::lower_bound(fused_.chosen, shot.frame)) &&
           !std::ranges::binary_search(own, std::ranges::upper_bound(fused_.chosen, shot.frame)[-1]);
  });
  return shots;
}

Model ModelBuilder::build(size_t tile) const {
  constexpr float kColourReach = 0.03F;  // scene depths
  const Frames& frames = fused_.frames;
  const FusedFrames fused = frames_of(tile);
  Progress progress(
      tiles_.size() == 1 ? "fusing" : fmt::format("fusing tile {} of {}", tile + 1, tiles_.size()),
      3 * fused.chosen.size());
  Model model;
  StableSurfels stable;
  const auto fuse_surfels = [&] {
    SurfelModel surfels(frames.sensor, backend_);
    fused.for_each_batch(lit_, progress, [&](const std::vector<PosedFrame>& batch) { surfels.fuse(batch); });
    release_free_memory();
    stable = surfels.take([&](const Eigen::Vector3f& position) { return tiles_[tile].holds(position); });
  };
  std::optional<TsdfVolume> volume(BlockTree(resolution_, tiles_[tile].octants));
  fused.for_each_batch({}, progress, [&](const std::vector<PosedFrame>& batch) { volume->integrate(batch); });
  Surface surface = extract_surface(*volume);
  volume.reset();
  release_free_memory();
  hold_to_evidence(fused, progress, surface);
  drop_specks(surface);
  surface.colours = colour_vertices(surface, shots_of(tile), frames);
  model.shared_vertices = cut_to_tile(tiles_[tile], surface);
  model.mesh = surface;
  release_free_memory();
  // Much of the finishing takes one thread, so the surfels are fused beside it.
  parallel_invoke(fuse_surfels, [&] {
    if (is_main_)
      model.simplified = finished_tile(std::move(surface), share_of(tile), simplification_, frames,
                                       fused.poses, fused.chosen);
  });
  if (!shots_.empty() && !model.mesh.vertices.empty())
    fill_colours(model.mesh, kColourReach * frames.sensor.scene_depth, stable);
  model.surfels = std::move(stable.surfels);
  release_free_memory();
  return model;
}

}  // namespace reconstruct
