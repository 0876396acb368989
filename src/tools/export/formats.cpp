#include "tools/export/formats.h"

#include <fmt/format.h>

#include "core/error.h"
#include "core/log.h"
#include "io/results/glb.h"
#include "pipeline/stored/stored.h"
#include "tools/export/keyframes.h"
#include "tools/export/stored_model.h"
#include "workspace/json.h"
#include "workspace/manifest.h"
#include "workspace/workspace.h"

namespace reconstruct {
namespace {

void export_glb(const ExportRequest& request, ExportFolder& folder) {
  folder.write(files::kModel, read_file(stored_model(request)));
}

/// OBJ counts from 1, and its texture coordinates run upwards.
void export_obj(const ExportRequest& request, ExportFolder& folder) {
  std::string model = "mtllib model.mtl\no model\n";
  std::string materials;
  const auto out = std::back_inserter(model);
  size_t first = 1;
  for (int number = 0; const PackedPiece& piece : read_glb(stored_model(request))) {
    const bool textured = !piece.jpeg.empty();
    materials +=
        fmt::format("newmtl surface_{0}\nKd {1} {1} {1}\nKs 0 0 0\nillum 1\n", number, textured ? 1 : 0.6);
    if (textured) {
      materials += fmt::format("map_Kd model_{}.jpg\n", number);
      folder.write(fmt::format("model_{}.jpg", number), piece.jpeg);
    }
    for (const auto& vertex : piece.vertices) fmt::format_to(out, "v {}\n", fmt::join(vertex, " "));
    for (const auto& [u, v] : piece.texture_coordinates) fmt::format_to(out, "vt {} {}\n", u, 1 - v);
    fmt::format_to(out, "usemtl surface_{}\n", number++);
    for (const auto& [a, b, c] : piece.triangles)
      fmt::format_to(out, fmt::runtime(textured ? "f {0}/{0} {1}/{1} {2}/{2}\n" : "f {} {} {}\n"), first + a,
                     first + b, first + c);
    first += piece.vertices.size();
  }
  folder.write("model.mtl", materials);
  folder.write("model.obj", model);
}

struct ExportFormat {
  const char* name;
  void (*write)(const ExportRequest&, ExportFolder&);
};

constexpr std::array kExportFormats{
    ExportFormat{"glb", export_glb}, ExportFormat{"obj", export_obj}, ExportFormat{"colmap", export_colmap},
    ExportFormat{"nerfstudio", export_nerfstudio}, ExportFormat{"solid", export_solid}};

std::vector<fs::path> recorded_places(const fs::path& workspace) {
  const fs::path file = workspace / "summary.json";
  const Json summary = Json::parse(read_file(file), nullptr, false);
  std::vector<fs::path> places;
  for (const Json& entry : summary.contains("recordings") ? summary["recordings"] : Json::array({summary})) {
    if (!entry.contains("dataset") || !entry["dataset"].is_string()) reject_file(file, "is damaged");
    places.emplace_back(from_exact_text(entry.value("dataset_bytes", entry["dataset"])));
  }
  return places;
}

void check_finished(const fs::path& workspace) {
  const fs::path folder = stage_folder(workspace, "export");
  const std::optional<Manifest> manifest = read_manifest(folder / kManifest);
  if (!manifest) reject_file(workspace, "is not the output folder of a finished run");
  if (manifest->key.format > kWorkspaceFormat)
    reject_file(workspace, "was made by a newer version of this program");
  for (const auto& [name, hash] : manifest->files) {
    if (!fs::is_regular_file(folder / name) || hash_file(folder / name) != hash)
      reject_file(folder / name, "is missing or altered; repeat the run's command, which makes it again");
  }
}

}  // namespace

fs::path stored_model(const ExportRequest& request) {
  fs::path file = stage_folder(request.workspace, "export") / files::kModel;
  if (!fs::exists(file))
    reject_file(request.workspace,
                "has no model.glb, as an older release made it; repeat its command with --only export");
  return file;
}

Words export_formats() { return names_in(kExportFormats); }

void export_run(ExportRequest request) {
  if (!request.crop.empty() && request.format != "solid")
    reject("here --crop serves only --format solid; to crop the model, give it to `reconstruct resume`");
  check_finished(request.workspace);
  if (request.datasets.empty()) request.datasets = recorded_places(request.workspace);
  for (const fs::path& dataset : request.datasets) {
    if (lies_within(request.folder, dataset))
      reject_file(request.folder,
                  "lies in the dataset, and nothing is written there; choose another with -o");
  }
  ExportFolder folder(request.folder, request.format);
  find_named(kExportFormats, request.format).write(request, folder);
  log::info("wrote {} file(s) to {}", folder.finish(), request.folder.string());
}

}  // namespace reconstruct
