#pragma once

#include "core/cloud.h"
#include "io/file.h"
#include "kernels/surfel.h"

namespace reconstruct {

// Binary, little-endian.
/// `labels` is empty, or has one for each surfel.
void write_ply(const fs::path& file, const std::vector<kernels::Surfel>& surfels,
               const std::vector<int>& labels = {});
void write_ply(const fs::path& file, const Mesh& mesh);

/// Points and normals only.
void write_ply(const fs::path& file, const Cloud& cloud);

bool has_vertices(const fs::path& file);

/// The finite vertices of any PLY file, which must have some.
Cloud read_ply_cloud(const fs::path& file);

/// Points on the file's surface: its vertices, or for a mesh, samples of its triangles with their normals.
Cloud read_ply_surface(const fs::path& file);

}  // namespace reconstruct
