#pragma once

#include "core/se3.h"
#include "io/file.h"

namespace reconstruct {

/// A mesh.ply or a surfels.ply of this program, read a part at a time, so that it need not fit in memory.
class StoredPly {
 public:
  /// Throws InputError for any other file.
  explicit StoredPly(const fs::path& file);

  uint64_t vertices() const { return vertices_; }

  /// Calls `visit` with each moved vertex and its red, green and blue.
  void for_each_vertex(const Pose& motion,
                       const std::function<void(const Eigen::Vector3f&, const uint8_t* rgb)>& visit) const;

  /// Writes the same file with its vertices and normals moved.
  void write_moved(const Pose& motion, const ByteSink& sink) const;

 private:
  void for_each_part(const Pose& motion, const ByteSink& sink) const;

  LargeFile file_;
  std::string header_;
  uint64_t vertices_ = 0;
  size_t record_ = 0;  ///< The bytes of a vertex. Its position comes first, then any normal, then its colour.
  bool has_normals_ = false;
};

}  // namespace reconstruct
