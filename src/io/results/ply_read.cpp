#include <open3d/io/PointCloudIO.h>
#include <open3d/io/TriangleMeshIO.h>
#include <open3d/utility/Logging.h>

#include <fstream>
#include <sstream>

#include "core/error.h"
#include "core/limits.h"
#include "core/open3d_bridge.h"
#include "io/results/ply.h"

namespace reconstruct {
namespace {

struct ElementCounts {
  size_t vertices = 0;
  size_t faces = 0;
};

/// Open3D sets memory aside for whatever the header claims, so the claims are checked first.
ElementCounts check_header(const fs::path& file) {
  constexpr size_t kMaxHeader = 65536;
  std::string header(kMaxHeader, '\0');
  std::ifstream stream(file, std::ios::binary);
  if (!stream || !fs::is_regular_file(file)) reject_file(file, "cannot be read");
  stream.read(header.data(), kMaxHeader);
  const size_t end = header.find("end_header");
  if (!header.starts_with("ply") || end == std::string::npos) reject_file(file, "is not a PLY file");

  std::istringstream lines(header.substr(0, end));
  ElementCounts counts;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string keyword;
    std::string name;
    double count = 0;
    if (!(words >> keyword >> name) || keyword != "element") continue;
    if (!(words >> count) || count < 0 || count > limits::kPlyElements)
      reject_file(file, "the number of '{:.40}' elements must be from 0 to {}", name, limits::kPlyElements);
    if (count > static_cast<double>(fs::file_size(file)))
      reject_file(file, "is too short for its {} '{:.40}' elements", count, name);
    if (name == "vertex") counts.vertices = count;
    if (name == "face") counts.faces = count;
  }
  return counts;
}

void silence_open3d() {
  [[maybe_unused]] static const bool once =
      (open3d::utility::SetVerbosityLevel(open3d::utility::VerbosityLevel::Error), true);
}

void move_to(CloudOrigin* origin, std::vector<Eigen::Vector3d>& points) {
  constexpr double kFar = 100;  // From here on, floats step by more than 10 µm in metres.
  if (origin == nullptr) return;
  if (!*origin)
    *origin =
        points.front().allFinite() && points.front().norm() > kFar ? points.front() : Eigen::Vector3d::Zero();
  for (Eigen::Vector3d& point : points) point -= **origin;
}

/// The centres of equal pieces, each about `area` in size.
void sample_triangle(const std::array<Eigen::Vector3d, 3>& corners, double area, Cloud& cloud) {
  const Eigen::Vector3d first = corners[1] - corners[0];
  const Eigen::Vector3d second = corners[2] - corners[0];
  const Eigen::Vector3d normal = first.cross(second);
  if (!(normal.norm() > 0)) return;
  const int cuts = std::max(1L, std::lround(std::sqrt(normal.norm() / 2 / area)));
  const auto add = [&](double a, double b) {
    cloud.points.emplace_back((corners[0] + (a * first + b * second) / cuts).cast<float>());
    cloud.normals.emplace_back(normal.normalized().cast<float>());
  };
  for (int a = 0; a < cuts; ++a) {
    for (int b = 0; a + b < cuts; ++b) {
      add(a + 1.0 / 3, b + 1.0 / 3);
      if (a + b + 1 < cuts) add(a + 2.0 / 3, b + 2.0 / 3);
    }
  }
}

}  // namespace

Cloud read_ply_cloud(const fs::path& file, CloudOrigin* origin) {
  if (check_header(file).vertices == 0) reject_file(file, "has no vertices");
  silence_open3d();
  open3d::geometry::PointCloud read;
  if (!open3d::io::ReadPointCloudFromPLY(file.string(), read, {})) reject_file(file, "is damaged");
  read.RemoveNonFinitePoints();
  if (read.points_.empty()) reject_file(file, "has no finite points");
  move_to(origin, read.points_);
  const auto usable = [](const Eigen::Vector3d& normal) { return normal.allFinite() && normal.norm() > 0.1; };
  if (2 * std::count_if(read.normals_.begin(), read.normals_.end(), usable) < std::ssize(read.points_))
    read.normals_.clear();
  for (Eigen::Vector3d& normal : read.normals_)
    normal = usable(normal) ? normal.normalized() : Eigen::Vector3d::UnitZ();
  return {cast_points<float>(read.points_), cast_points<float>(read.normals_),
          cast_points<float>(read.colors_)};
}

Cloud read_ply_surface(const fs::path& file, CloudOrigin* origin) {
  constexpr double kSamples = 1e6;
  if (check_header(file).faces == 0) return read_ply_cloud(file, origin);
  silence_open3d();
  open3d::geometry::TriangleMesh mesh;
  if (!open3d::io::ReadTriangleMeshFromPLY(file.string(), mesh, {})) reject_file(file, "is damaged");
  for (const Eigen::Vector3i& triangle : mesh.triangles_) {
    if (triangle.minCoeff() < 0 || triangle.maxCoeff() >= std::ssize(mesh.vertices_))
      reject_file(file, "a face refers to a missing vertex");
  }
  const double area = mesh.GetSurfaceArea();
  if (!std::isfinite(area) || area <= 0) reject_file(file, "its faces have no finite area");
  move_to(origin, mesh.vertices_);
  Cloud cloud;
  for (const Eigen::Vector3i& triangle : mesh.triangles_) {
    sample_triangle({mesh.vertices_[triangle[0]], mesh.vertices_[triangle[1]], mesh.vertices_[triangle[2]]},
                    area / kSamples, cloud);
  }
  return cloud;
}

}  // namespace reconstruct
