// The last step of the stage `export`. It makes the textured model, and gathers every result in one folder.
#include "model/texture/texture.h"
#include "core/log.h"
#include "io/images/image_file.h"
#include "io/results/glb.h"
#include "io/results/pieces_file.h"
#include "io/results/ply.h"
#include "model/preview.h"
#include "pipeline/frames/photographs.h"
#include "pipeline/steps.h"
#include "pipeline/stored/plan_json.h"

namespace reconstruct {
namespace {

TexturedModel set_upright(std::vector<ModelPiece> pieces, const Pose& model_from_world) {
  const Eigen::Isometry3f motion = model_from_world.cast<float>();
  for (ModelPiece& piece : pieces) {
    for (auto& vertex : piece.vertices)
      Eigen::Vector3f::Map(vertex.data()) = motion * Eigen::Vector3f(vertex.data());
  }
  return {to_matrix(model_from_world), std::move(pieces)};
}

struct TextureStep {
  static constexpr StepId kId{"export", 6};

  const Estimate& estimate;
  const StageFiles& surface;
  double megapixels;

  /// Several tiles are textured as pieces. A single one is left to finish(), which spares storing its
  /// texture.
  SurfaceSummary compute(const Draft& draft) const {
    auto summary = surface.read_record<SurfaceSummary>(files::kSurface);
    if (megapixels == 0) summary.part.shots.clear();
    if (summary.part.tiles.size() == 1) return summary;
    const Photographs photographs = photographs_in(summary);
    const auto pieces = map_in_turn(summary.part.tiles.size(), [](size_t tile) {
      return Piece{file_of(tile), {file_of(tile)}};
    });
    const auto paint = [&](size_t tile) {
      draft.files.write(file_of(tile), encode_pieces(texture_tile(summary.part, tile, photographs)));
      return "written";
    };
    draft.journal.complete("", pieces, paint, Order::kInTurn);
    return summary;
  }

  void finish(const SurfaceSummary& summary, Draft& draft) const {
    const FusedPart& part = summary.part;
    std::vector<ModelPiece> pieces;
    if (part.tiles.size() == 1) pieces = texture_tile(part, 0, photographs_in(summary));
    for (size_t tile = 0; part.tiles.size() > 1 && tile < part.tiles.size(); ++tile)
      std::ranges::move(decode_pieces(draft.files.read(file_of(tile)), file_of(tile)),
                        std::back_inserter(pieces));
    draft.files.remove_folder(files::kTiles);
    report(summary, pieces, draft.warnings);
    draft.files.write_record(files::kTexturePlan, TexturePlan{summary.upright, part.shots});
    write_model(set_upright(std::move(pieces), summary.upright.model_from_world), draft.files);
    gather_results(draft.files);
  }

  static std::string file_of(size_t tile) { return files::of_tile(0, tile, files::kPieces); }

  Photographs photographs_in(const SurfaceSummary& summary) const {
    const Frames& frames = estimate.frames;
    return joined_photographs(frames, map_in_turn(frames.recordings(), [&](int i) {
                                return photographs_of(estimate.recordings[i], frames.recording(i),
                                                      Eigen::Vector2i(summary.photograph_sizes[i].data()));
                              }));
  }

  std::vector<ModelPiece> texture_tile(const FusedPart& part, size_t tile,
                                       const Photographs& photographs) const {
    const Mesh mesh = decode_mesh(surface.read(files::simplified_tile(tile)), files::simplified_tile(tile));
    if (mesh.triangles.empty()) return {};
    std::vector<Shot> shots = part.shots;
    std::erase_if(shots, [&](const Shot& shot) {
      return !std::ranges::binary_search(part.tiles[tile].shot_frames, shot.frame);
    });
    return texture_mesh({mesh, shots, estimate.frames, photographs},
                        part.tiles[tile].share * (1e6 * megapixels), part.tiles[tile].filled);
  }

  void report(const SurfaceSummary& summary, const std::vector<ModelPiece>& pieces, Words& warnings) const {
    const std::vector<int> shown = frames_of(summary.part.shots);
    for (int i = 0; i < estimate.frames.recordings(); ++i) {
      if (summary.photograph_sizes[i][0] == 0 && !within_recording(estimate.frames, i, shown).empty())
        warnings.emplace_back(
            "the recording cannot be read a second time, so the texture is made from the preprocessed "
            "frames");
    }
    size_t triangles = 0;
    size_t filled = 0;
    for (const ModelPiece& piece : pieces) {
      triangles += piece.triangles.size();
      filled += piece.filled;
    }
    log::info("  simplified to {} triangles, of which {} fill holes", triangles, filled);
    if (!shown.empty()) log::info("  textured from {} photographs", shown.size());
  }

  /// A caller who runs in memory gets the textures bit for bit, and has no use for a preview.
  void write_model(const TexturedModel& model, const StageFiles& output) const {
    if (output.folder().empty()) return output.write(files::kPieces, encode_pieces(model.pieces));
    parallel_invoke(
        [&] {
          output.write(files::kModel, encode_glb(model.pieces));
          write_rooms(model, output);
        },
        [&] {
          write_png(output.folder() / files::kPreview,
                    render_preview(model, estimate.frames.trajectory(estimate.poses)));
        });
  }

  /// For the report.
  void write_rooms(const TexturedModel& model, const StageFiles& output) const {
    const UprightScan scan(model.pieces, to_pose(model.model_from_world), estimate.frames, estimate.poses);
    const Json rooms{{"format", kWorkspaceFormat},
                     {"data", rooms_json(find_rooms(scan, find_storeys(scan)), false)}};
    output.write(files::kRooms, json_text(rooms, -1));
  }

  void gather_results(const StageFiles& output) const {
    for (int component = 0; surface.has(files::part_folder(component) + files::kMesh); ++component) {
      for (const char* kind : {files::kMesh, files::kSurfels, files::kLabels, files::kSemanticMap,
                               files::kLabelPoints, files::kLabelNormals}) {
        if (const std::string name = files::part_folder(component) + kind; surface.has(name))
          output.link(name, surface, name);
      }
      write_trajectories(estimate.frames, estimate.poses, output, component, WithLog::kYes);
    }
    for (int i = 0; i < std::ssize(estimate.camera_files); ++i) {
      if (!estimate.camera_files[i].empty()) output.write(files::camera_of(i), estimate.camera_files[i]);
    }
    if (!estimate.uncertainty.empty()) output.write(files::kUncertainty, estimate.uncertainty);
    if (estimate.planes) output.write_record(files::kPlanes, *estimate.planes);
  }
};

}  // namespace

Planned<StageFiles> Steps::texture(const Planned<Estimate>& estimate,
                                   const Planned<StageFiles>& surface) const {
  return plan_.add<TextureStep>(0, estimate, surface, settings_.model.texture_size);
}

}  // namespace reconstruct
