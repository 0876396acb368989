#pragma once

#include "tools/export/export_folder.h"
#include "tools/export/formats.h"
#include "tools/finished_run.h"

// One function for each format that has a file of its own. Each writes nothing before it knows that it can
// finish.
namespace reconstruct {

/// Depth in 16-bit millimetres, OpenGL's camera axes, and pixel centres at halves.
void export_nerfstudio(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder);

/// A text model in sparse/0. Each point is observed where the keyframes' depth confirms it.
void export_colmap(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder);

void export_solid(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder);
void export_plan(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder);
void export_occupancy(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder);
void export_mujoco(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder);

/// The vertices and faces of a piece in OBJ, which counts from `first`, and whose texture coordinates run
/// upwards.
std::string obj_text(const ModelPiece& piece, size_t first = 1, const std::string& before_faces = "");

}  // namespace reconstruct
