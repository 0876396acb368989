// The first step of the stage `export`: surfels and a mesh for each tile of each component.
#include "core/error.h"
#include "io/results/ply.h"
#include "pipeline/frames/labelling.h"
#include "pipeline/steps.h"
#include "pipeline/stored/tile_files.h"

namespace reconstruct {
namespace {

struct FuseStep {
  static constexpr StepId kId{"fuse", 3, "export"};

  const Estimate& estimate;
  const LabelSource& labels;
  const FusionOptions& options;
  const SimplificationOptions& simplification;
  const Machine& machine;

  std::vector<FusedPart> compute(const Draft& draft) const {
    std::vector<FusedPart> parts;
    for (int component = 0; !frames_of_component(estimate.poses, component).empty(); ++component)
      parts.push_back(fuse_part({draft.files, component}, draft.journal));
    return parts;
  }

  void finish(const std::vector<FusedPart>& parts, Draft& draft) const {
    const TileSummary total = parts.empty() ? TileSummary() : parts.front().total();
    if (total.surfels == 0 || total.triangles == 0) {
      throw ReconstructionError(
          "the model is empty: no surface was seen consistently; check the depth images and export.voxel");
    }
    draft.files.write_record(files::kFusedParts, parts);
  }

  FusedPart fuse_part(const TileFiles& output, Journal& journal) const {
    const ModelBuilder builder(estimate.poses, output.component, estimate.frames, options, simplification,
                               *machine.backend, machine.cached_frames());
    Words kinds{files::kMesh, files::kSurfels};
    if (output.component == 0) kinds.insert(kinds.end(), {files::kSimplified, files::kVoxels});
    if (labels) kinds.emplace_back(files::kTrust);
    const auto pieces = map_in_turn(builder.tiles(), [&](size_t tile) {
      return Piece{output.name(tile, files::kMesh),
                   map_in_turn(kinds.size(), [&](size_t i) { return output.name(tile, kinds[i]); })};
    });
    const auto fuse = [&](size_t tile) { return record_to_text(fuse_tile(builder, tile, output)); };
    FusedPart part{.shots = builder.shots()};
    for (const std::string& line : journal.complete("", pieces, fuse, Order::kInTurn))
      part.tiles.push_back(record_from_text<TileSummary>(line));
    return part;
  }

  TileSummary fuse_tile(const ModelBuilder& builder, size_t tile, const TileFiles& output) const {
    Model model = builder.build(tile);
    TileSummary summary{model.surfels.size(), model.mesh.triangles.size(), model.shared_vertices,
                        builder.share_of(tile)};
    summary.shot_frames = frames_of(builder.shots_of(tile));
    summary.filled = model.simplified.filled;
    if (labels) {
      const std::vector<VoteTally> tallies =
          vote_labels(to_cloud(model.surfels), frames_of_component(estimate.poses, output.component),
                      estimate.poses, estimate.frames, labels);
      for (size_t i = 0; i < tallies.size(); ++i) model.surfels[i].label = tallies[i].winner();
      output.write(tile, files::kTrust, trust_in(tallies));
    }
    const WithLabels with_labels = labels ? WithLabels::kYes : WithLabels::kNo;
    parallel_invoke(
        [&] {
          output.write(tile, files::kSurfels, encode_surfels(std::exchange(model.surfels, {}), with_labels));
        },
        [&] { output.write(tile, files::kMesh, encode_mesh(model.mesh)); });
    if (output.component == 0) {
      output.write(tile, files::kSimplified, encode_mesh(model.simplified));
      output.write(tile, files::kVoxels, model.mesh.voxels);  // A cropped mesh is simplified anew.
    }
    return summary;
  }
};

}  // namespace

Planned<StageFiles> Steps::fuse(const Planned<Estimate>& estimate,
                                const Planned<Preprocessed>& frames) const {
  return plan_.add<FuseStep>(0, estimate, derive(label_source_for, frames, labels()),
                             FusionOptions(settings_.model), SimplificationOptions(settings_.model),
                             machine_);
}

}  // namespace reconstruct
