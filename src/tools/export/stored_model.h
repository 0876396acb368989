#pragma once

#include "tools/export/export_folder.h"
#include "tools/export/formats.h"

// The exports that are made from a run's model.glb.
namespace reconstruct {

/// Throws InputError if the run has none.
fs::path stored_model(const ExportRequest& request);

void export_solid(const ExportRequest& request, ExportFolder& folder);

}  // namespace reconstruct
