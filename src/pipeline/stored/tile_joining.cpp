#include "pipeline/stored/tile_joining.h"

#include "io/results/ply.h"
#include "pipeline/stored/semantic_file.h"

namespace reconstruct {
namespace {

SemanticMap write_semantics(const TileFiles& tiles, const FusedPart& part, const Sensor& sensor,
                            const LabelFiles& labels, const StageFiles& output) {
  const std::string folder = files::part_folder(tiles.component);
  const auto voted_of = [&](size_t tile) {
    return VotedSurfels{tiles.surfels(tile), tiles.floats(tile, files::kTrust)};
  };
  Semantics semantics = fit_semantics(part.tiles.size(), voted_of, part.total().surfels, sensor, labels);
  output.write_record(folder + files::kLabels, semantics.classes);
  output.write(folder + files::kSemanticMap, encode_semantic_map(semantics.map));
  if (tiles.component == 0) {
    output.write_record(files::kLabelPoints, semantics.report_points);
    output.write_record(files::kLabelNormals, semantics.report_normals);
  }
  return std::move(semantics.map);
}

}  // namespace

Mesh simplified_whole(const TileFiles& tiles, const FusedPart& part) {
  Mesh all;
  for (size_t tile = 0; tile < part.tiles.size(); ++tile) {
    Mesh own = tiles.mesh(tile, files::kSimplified);
    own.triangles.resize(own.triangles.size() - part.tiles[tile].filled);
    const int32_t first = all.vertices.size();
    all.vertices.insert(all.vertices.end(), own.vertices.begin(), own.vertices.end());
    for (const auto& [a, b, c] : own.triangles) all.triangles.push_back({first + a, first + b, first + c});
  }
  return all;
}

void crop_tile(const TileFiles& tiles, size_t tile, const Crop& crop, const TileFinisher& finish,
               const TileFiles& output, TileSummary& summary) {
  const bool is_labelled = tiles.stage.has(tiles.name(tile, files::kTrust));
  const std::vector<float> trust = is_labelled ? tiles.floats(tile, files::kTrust) : std::vector<float>();
  VotedSurfels kept;
  for (size_t i = 0; const Surfel& surfel : tiles.surfels(tile)) {
    if (crop.contains(Eigen::Vector3f(surfel.position.data()))) {
      kept.surfels.push_back(surfel);
      if (is_labelled) kept.trust.push_back(trust[i]);
    }
    ++i;
  }
  output.write(tile, files::kSurfels,
               encode_surfels(kept.surfels, is_labelled ? WithLabels::kYes : WithLabels::kNo));
  if (is_labelled) output.write(tile, files::kTrust, kept.trust);
  summary.surfels = kept.surfels.size();

  Surface surface{tiles.mesh(tile, files::kMesh), tiles.floats(tile, files::kVoxels)};
  crop_surface(crop, surface);
  summary.shared_vertices = put_shared_vertices_first(surface);
  summary.triangles = surface.triangles.size();
  output.write(tile, files::kMesh, encode_mesh(surface));
  const FinishedMesh finished = finish(std::move(surface), summary.share);
  summary.filled = finished.filled;
  output.write(tile, files::kSimplified, encode_mesh(finished));
}

void join_tiles(const TileFiles& tiles, const FusedPart& part, const Sensor& sensor, const LabelFiles& labels,
                const StageFiles& output) {
  const std::string folder = files::part_folder(tiles.component);
  if (part.tiles.size() == 1 && !labels.are_given()) {
    for (const char* kind : {files::kMesh, files::kSurfels})
      output.link(folder + kind, tiles.stage, tiles.name(0, kind));
    return;
  }
  std::function<std::vector<int>(const Points&)> labels_at;
  if (labels.are_given())
    labels_at = [map = write_semantics(tiles, part, sensor, labels, output)](const Points& points) {
      return map.labels_at(points);
    };
  const auto shared =
      map_in_turn(part.tiles.size(), [&](size_t tile) { return part.tiles[tile].shared_vertices; });
  const auto write_mesh = [&](const ByteSink& sink) {
    join_meshes(
        shared, [&](size_t tile) { return tiles.mesh(tile, files::kMesh); }, sink, labels_at);
  };
  const auto write_surfels = [&](const ByteSink& sink) {
    join_surfels(
        part.tiles.size(), [&](size_t tile) { return tiles.surfels(tile); },
        labels.are_given() ? WithLabels::kYes : WithLabels::kNo, sink);
  };
  parallel_invoke([&] { output.write_in_parts(folder + files::kMesh, write_mesh); },
                  [&] { output.write_in_parts(folder + files::kSurfels, write_surfels); });
}

}  // namespace reconstruct
