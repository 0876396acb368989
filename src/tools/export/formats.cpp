#include "tools/export/formats.h"

#include <fmt/format.h>

#include "core/error.h"
#include "core/log.h"
#include "io/results/glb.h"
#include "io/results/las.h"
#include "maps/upright_scan.h"
#include "tools/export/writers.h"

namespace reconstruct {
namespace {

void export_glb(const FinishedRun& run, const ExportRequest& /*request*/, ExportFolder& folder) {
  folder.write(files::kModel, read_file(run.model_file()));
}

void export_obj(const FinishedRun& run, const ExportRequest& /*request*/, ExportFolder& folder) {
  std::string model = "mtllib model.mtl\no model\n";
  std::string materials;
  size_t first = 1;
  for (int number = 0; const PackedPiece& piece : read_glb(run.model_file())) {
    const bool textured = !piece.jpeg.empty();
    materials +=
        fmt::format("newmtl surface_{0}\nKd {1} {1} {1}\nKs 0 0 0\nillum 1\n", number, textured ? 1 : 0.6);
    if (textured) {
      materials += fmt::format("map_Kd model_{}.jpg\n", number);
      folder.write(fmt::format("model_{}.jpg", number), piece.jpeg);
    }
    model += obj_text(piece, first, fmt::format("usemtl surface_{}\n", number++));
    first += piece.vertices.size();
  }
  folder.write("model.mtl", materials);
  folder.write("model.obj", model);
}

void export_ply(const FinishedRun& run, const ExportRequest& /*request*/, ExportFolder& folder) {
  const Pose motion = z_up_from_model() * run.model_from_world();
  for (const char* name : {files::kMesh, files::kSurfels}) {
    const StoredPly stored(run.results().folder() / name);
    folder.write_in_parts(name, [&](const ByteSink& sink) { stored.write_moved(motion, sink); });
  }
}

void export_las(const FinishedRun& run, const ExportRequest& /*request*/, ExportFolder& folder) {
  const Pose motion = z_up_from_model() * run.model_from_world();
  const StoredPly stored(run.results().folder() / files::kSurfels);
  folder.write_in_parts("cloud.las", [&](const ByteSink& sink) { write_las(stored, motion, sink); });
}

struct ExportFormat {
  const char* name;
  void (*write)(const FinishedRun&, const ExportRequest&, ExportFolder&);
};

constexpr std::array<ExportFormat, 10> kExportFormats{{{"glb", export_glb},
                                                       {"obj", export_obj},
                                                       {"colmap", export_colmap},
                                                       {"nerfstudio", export_nerfstudio},
                                                       {"solid", export_solid},
                                                       {"plan", export_plan},
                                                       {"occupancy", export_occupancy},
                                                       {"mujoco", export_mujoco},
                                                       {"las", export_las},
                                                       {"ply", export_ply}}};

std::vector<fs::path> recorded_places(const FinishedRun& run) {
  const Json& summary = run.summary();
  std::vector<fs::path> places;
  for (const Json& entry : summary.contains("recordings") ? summary["recordings"] : Json::array({summary})) {
    if (!entry.contains("dataset") || !entry["dataset"].is_string())
      reject_file(run.root() / "summary.json", "is missing or damaged");
    places.emplace_back(from_exact_text(entry.value("dataset_bytes", entry["dataset"])));
  }
  return places;
}

void check_flags(const ExportRequest& request) {
  const Words formats = export_formats();
  if (std::ranges::count(formats, request.format) == 0)
    reject("unknown format '{}': the formats are {}", request.format, fmt::join(formats, ", "));
  if (!request.crop.empty() && request.format != "solid")
    reject("here --crop serves only --format solid; to crop the model, give it to `reconstruct resume`");
  if ((request.cell || !request.band.empty()) && request.format != "occupancy")
    reject("--cell and --band serve only --format occupancy");
  if (request.top_view && request.format != "plan") reject("--top-view serves only --format plan");
}

}  // namespace

std::string obj_text(const ModelPiece& piece, size_t first, const std::string& before_faces) {
  std::string text;
  const auto out = std::back_inserter(text);
  for (const auto& vertex : piece.vertices) fmt::format_to(out, "v {}\n", fmt::join(vertex, " "));
  for (const auto& [u, v] : piece.texture_coordinates) fmt::format_to(out, "vt {} {}\n", u, 1 - v);
  text += before_faces;
  const char* face = piece.texture_coordinates.empty() ? "f {} {} {}\n" : "f {0}/{0} {1}/{1} {2}/{2}\n";
  for (const auto& [a, b, c] : piece.triangles)
    fmt::format_to(out, fmt::runtime(face), first + a, first + b, first + c);
  return text;
}

Words export_formats() { return names_in(kExportFormats); }

void export_run(ExportRequest request) {
  check_flags(request);
  const FinishedRun run(request.workspace);
  if (request.datasets.empty()) request.datasets = recorded_places(run);
  for (const fs::path& dataset : request.datasets) {
    if (lies_within(request.folder, dataset))
      reject_file(request.folder,
                  "lies in the dataset, and nothing is written there; choose another with -o");
  }
  if (const std::string doubt = run.doubt(); !doubt.empty()) log::warn(doubt);
  for (const std::string& warning : run.summary().value("warnings", Words())) {
    if (warning.find("which way is up") != std::string::npos) log::warn(warning);
  }
  ExportFolder folder(request.folder, request.format);
  find_named(kExportFormats, request.format).write(run, request, folder);
  log::info("wrote {} file(s) to {}", folder.finish(), request.folder.string());
}

}  // namespace reconstruct
