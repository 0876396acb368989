// The second step of the stage `export`: from tiles to mesh.ply and surfels.ply.
#include <fmt/format.h>

#include "core/error.h"
#include "core/log.h"
#include "model/reflections.h"
#include "pipeline/frames/photographs.h"
#include "pipeline/steps.h"
#include "pipeline/stored/tile_joining.h"

namespace reconstruct {
namespace {

std::string name_of_part(const Frames& frames, const std::vector<FramePose>& poses, int component) {
  const std::vector<int> members = frames_of_component(poses, component);
  if (frames.parts.empty()) {
    return fmt::format("{} frames, from time {} to {},", members.size(), frames.stamp(members.front()),
                       frames.stamp(members.back()));
  }
  Words shares;
  for (int i = 0; i < frames.recordings(); ++i) {
    if (const size_t count = within_recording(frames, i, members).size(); count > 0)
      shares.push_back(
          fmt::format("{} of the {} frames of recording {}", count, frames.parts[i].count(), i + 1));
  }
  return fmt::format("{}", fmt::join(shares, " and "));
}

struct MeshStep {
  static constexpr StepId kId{"mesh", 4, "export"};

  const Estimate& estimate;
  const StageFiles& fused;
  const LabelFiles& labels;
  const Numbers& crop;
  const Numbers& up;
  const SimplificationOptions& simplification;

  void finish(Draft& draft) const {
    const auto parts = fused.read_record<std::vector<FusedPart>>(files::kFusedParts);
    finish_main_part(parts.front(), draft);
    for (int component = 1; component < std::ssize(parts); ++component) {
      join_tiles({fused, component}, parts[component], estimate.frames.sensor, labels, draft.files);
      draft.warnings.push_back(name_of_part(estimate.frames, estimate.poses, component) +
                               " could not be joined to the rest");
      if (!draft.files.folder().empty())
        draft.warnings.back() += fmt::format(" and are written apart, in segments/{}", component);
    }
  }

  void finish_main_part(const FusedPart& part, Draft& draft) const {
    SurfaceSummary summary{part};
    TileFiles tiles{fused};
    const std::optional<Eigen::Vector3d> down = read_recordings(summary, draft.warnings);
    const Trajectory trajectory = estimate.frames.trajectory(estimate.poses);
    std::optional<KnownUp> known = estimate.up;
    if (down) known = {-*down, 0, "gravity"};
    if (const std::optional<Eigen::Vector3d> given = up_direction(up))
      known = {trajectory.front().world_from_camera.linear() * *given, 0, "option"};
    bool is_unsure = false;
    summary.upright = find_upright(simplified_whole(tiles, part), trajectory, known, &is_unsure);
    if (is_unsure)
      draft.warnings.emplace_back(
          "the scene does not confirm that the camera was upright, so which way is up is a guess; --up "
          "states it");

    // The box is given in the upright frame, which only the whole model shows.
    if (const auto box = crop_box(crop))
      tiles = cropped({*box, summary.upright.model_from_world.cast<float>()}, summary.part, draft);
    join_tiles(tiles, summary.part, estimate.frames.sensor, labels, draft.files);
    for (size_t tile = 0; tile < part.tiles.size(); ++tile)
      draft.files.link(files::simplified_tile(tile), tiles.stage, tiles.name(tile, files::kSimplified));
    draft.files.remove_folder(files::kTiles);
    draft.files.write_record(files::kSurface, summary);
    log::info("  {} surfels and {} triangles; up is taken from the {}", summary.part.total().surfels,
              summary.part.total().triangles, summary.upright.up_from);
  }

  /// Notes the size of each recording's photographs, and returns gravity if a recorder has measured it.
  std::optional<Eigen::Vector3d> read_recordings(SurfaceSummary& summary, Words& warnings) const {
    const Frames& frames = estimate.frames;
    const std::vector<int> shown =
        summary.part.shots.empty() ? frames_of_component(estimate.poses, 0) : frames_of(summary.part.shots);
    std::optional<Eigen::Vector3d> down;
    for (int i = 0; i < frames.recordings(); ++i) {
      const RecordingExtras extras =
          read_extras(estimate.recordings[i], frames.recording(i), within_recording(frames, i, shown),
                      frames.share_of(i, estimate.poses));
      summary.photograph_sizes.push_back({extras.photograph_size.x(), extras.photograph_size.y()});
      if (!down) down = extras.down;
      if (extras.gravity_disagrees)
        warnings.emplace_back("the recorder's gravity does not agree with the path, and is ignored");
    }
    return down;
  }

  TileFiles cropped(const Crop& box, FusedPart& part, const Draft& draft) const {
    TileFiles output{draft.files};
    const FusedPart whole = part;
    const std::vector<int> posed = frames_of_component(estimate.poses, 0);
    const Frames frames = without_reflections(estimate.frames, estimate.poses, posed);
    const auto finish = [&](Surface surface, double share) {
      return finished_tile(std::move(surface), share, simplification, frames, estimate.poses, posed);
    };
    for (size_t tile = 0; tile < part.tiles.size(); ++tile)
      crop_tile({fused}, tile, box, finish, output, part.tiles[tile]);
    if (part.total().triangles > 0) return output;
    Eigen::AlignedBox3f extent;
    for (const Eigen::Vector3f& vertex : simplified_whole({fused}, whole).vertices)
      extent.extend(box.box_from_world * vertex);
    reject("--crop leaves nothing of the model, which reaches from {:.2f} to {:.2f}",
           fmt::join(extent.min(), ","), fmt::join(extent.max(), ","));
  }
};

}  // namespace

Planned<StageFiles> Steps::assemble_mesh(const Planned<Estimate>& estimate,
                                         const Planned<StageFiles>& tiles) const {
  return plan_.add<MeshStep>(0, estimate, tiles, labels(), settings_.model.crop, settings_.model.up,
                             SimplificationOptions(settings_.model));
}

}  // namespace reconstruct
