#pragma once

#include <optional>

#include "core/cloud.h"
#include "io/file.h"
#include "reconstruct/reconstruction.h"

namespace reconstruct {

// Binary, little-endian.
enum class WithLabels { kNo, kYes };
void write_ply(const fs::path& file, const std::vector<Surfel>& surfels,
               WithLabels with_labels = WithLabels::kNo);
void write_ply(const fs::path& file, const Mesh& mesh);

/// Points and normals only.
void write_ply(const fs::path& file, const Cloud& cloud);

/// The same file of surfels in memory, and back. `file` is for messages.
std::string encode_surfels(const std::vector<Surfel>& surfels, WithLabels with_labels = WithLabels::kNo);
std::vector<Surfel> decode_surfels(std::string_view bytes, const fs::path& file);

/// Points and colours.
std::string encode_points(const Cloud& cloud);

/// A mesh with colours in memory, and back.
std::string encode_mesh(const Mesh& mesh);
Mesh decode_mesh(std::string_view bytes, const fs::path& file, std::vector<int>* labels = nullptr);

/// Writes one file of the surfels in several, which are read one at a time.
void join_surfels(size_t count, const std::function<std::vector<Surfel>(size_t)>& part,
                  WithLabels with_labels, const ByteSink& sink);

/// The same for meshes. The first `shared[i]` vertices of each lie on its border, and those that coincide are
/// merged. With `labels_at`, each vertex gets a label.
void join_meshes(const std::vector<int>& shared, const std::function<Mesh(size_t)>& part,
                 const ByteSink& sink, const std::function<std::vector<int>(const Points&)>& labels_at = {});

/// Floats are too coarse for georeferenced coordinates, so a cloud is read relative to an origin. If that is
/// unset, reading sets it: to zero, or for a cloud far from zero, to one of its points.
using CloudOrigin = std::optional<Eigen::Vector3d>;

/// The finite vertices of any PLY file, which must have some.
Cloud read_ply_cloud(const fs::path& file, CloudOrigin* origin = nullptr);

/// Points on the file's surface: its vertices, or for a mesh, samples of its triangles with their normals.
Cloud read_ply_surface(const fs::path& file, CloudOrigin* origin = nullptr);

}  // namespace reconstruct
