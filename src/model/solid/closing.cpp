#include "model/solid/closing.h"

#include <climits>
#include <unordered_map>

#include "model/cleaning.h"
#include "model/cube_cases.h"

namespace reconstruct {
namespace {

constexpr float kBand = 1.5F;  // voxels: how far from a point its tangent plane gives the distance

/// Signed distances in voxels, on a dense grid. Its layer 0 lies under the support, and its other sides are
/// outside the object.
struct DistanceGrid {
  DistanceGrid(const Eigen::AlignedBox3f& box, float side)
      : voxel(side),
        origin(box.min().array() - side / 2),
        size((box.sizes() / side).array().round().cast<int>() + 2),
        values(size.prod(), kBand),
        weights(size.prod()) {}

  int index_of(const Eigen::Array3i& at) const { return at.x() + size.x() * (at.y() + size.y() * at.z()); }
  Eigen::Vector3f centre_of(const Eigen::Array3i& at) const {
    return origin + voxel * at.cast<float>().matrix();
  }

  template <class Visit>
  static void for_each_in(const Eigen::Array3i& first, const Eigen::Array3i& last, const Visit& visit) {
    for (int z = first.z(); z <= last.z(); ++z) {
      for (int y = first.y(); y <= last.y(); ++y) {
        for (int x = first.x(); x <= last.x(); ++x) visit(Eigen::Array3i(x, y, z));
      }
    }
  }

  void start_from(const DistanceGrid& coarser) {
    for_each_in({1, 1, 1}, size - 2, [&](const Eigen::Array3i& at) {
      values[index_of(at)] = coarser.values[coarser.index_of((at + 1) / 2)];
    });
  }

  /// The weighted mean of the distances from nearby tangent planes.
  void measure(const std::vector<SurfacePoint>& points) {
    for (const SurfacePoint& point : points) {
      const Eigen::Array3f place = (point.position - origin) / voxel;
      for_each_in((place - kBand).ceil().cast<int>().max(1), (place + kBand).cast<int>().min(size - 2),
                  [&](const Eigen::Array3i& at) {
                    const Eigen::Vector3f offset = at.cast<float>() - place;
                    const float closeness = 1 - offset.squaredNorm() / (kBand * kBand);
                    if (closeness <= 0) return;
                    const int i = index_of(at);
                    weights[i] += closeness * closeness;
                    values[i] += closeness * closeness / weights[i] * (offset.dot(point.normal) - values[i]);
                  });
    }
  }

  /// Gauss-Seidel on Laplace's equation. The support is a mirror, so that sides run straight down to it.
  void diffuse(int sweeps) {
    const int row = size.x();
    const int slice = size.x() * size.y();
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      for_each_in({1, 1, 1}, size - 2, [&](const Eigen::Array3i& at) {
        const int i = index_of(at);
        if (weights[i] > 0) return;
        values[i] = (values[i + 1] + values[i + row] + values[at.y() > 1 ? i - row : i] + values[i + slice] +
                     values[i - slice] + values[i - 1]) /
                    6;
      });
    }
  }

  /// Puts a crossing of zero half way between the two lowest layers, wherever the object meets its support.
  void close_base() {
    for_each_in({0, 0, 0}, {size.x() - 1, 0, size.z() - 1}, [&](const Eigen::Array3i& at) {
      values[index_of(at)] = std::abs(values[index_of(at) + size.x()]);
    });
  }

  float voxel;
  Eigen::Vector3f origin;
  Eigen::Array3i size;
  std::vector<float> values;
  std::vector<float> weights;  ///< 0 where nothing was measured.
};

Surface zero_set(const DistanceGrid& grid) {
  constexpr float kLeastPart = 0.01F;  // Of an edge. Readers of STL merge vertices that coincide.
  const auto corner = [](int number) { return Eigen::Array3i(number & 1, number >> 1 & 1, number >> 2); };
  Surface surface;
  std::unordered_map<int, int32_t> numbers;
  const auto vertex = [&](const Eigen::Array3i& cube, const CubeEdge& edge) {
    const Eigen::Array3i from = cube + corner(edge.corner);
    const Eigen::Array3i to = from + corner(1 << edge.axis);
    const auto [found, is_new] =
        numbers.try_emplace(3 * grid.index_of(from) + edge.axis, surface.vertices.size());
    if (!is_new) return found->second;
    const float start = grid.values[grid.index_of(from)];
    const float part =
        std::clamp(start / (start - grid.values[grid.index_of(to)]), kLeastPart, 1 - kLeastPart);
    surface.vertices.emplace_back(grid.centre_of(from) + part * (grid.centre_of(to) - grid.centre_of(from)));
    return found->second;
  };
  DistanceGrid::for_each_in({0, 0, 0}, grid.size - 2, [&](const Eigen::Array3i& cube) {
    int inside = 0;
    for (int k = 0; k < 8; ++k)
      inside |= static_cast<int>(grid.values[grid.index_of(cube + corner(k))] < 0) << k;
    for (const auto& [a, b, c] : cube_cases()[inside])
      surface.triangles.push_back({vertex(cube, a), vertex(cube, b), vertex(cube, c)});
  });
  surface.voxels.assign(surface.vertices.size(), grid.voxel);
  return surface;
}

}  // namespace

Surface closed_surface(const ScannedObject& object) {
  constexpr int kCoarsest = 8;  // Its voxel, in those of the finest grid.
  Eigen::AlignedBox3f box;
  for (const SurfacePoint& point : object.points) box.extend(point.position);
  const float voxel = std::max(box.sizes().maxCoeff() / 128, 1.5F * object.spacing);
  // The margin keeps the sides of the grid from pressing on the film.
  const float unit = kCoarsest * voxel;
  box = {(box.min().array() / unit - 2).floor().matrix() * unit,
         (box.max().array() / unit + 2).ceil().matrix() * unit};
  box.min().y() = 0;
  std::optional<DistanceGrid> grid;
  for (int scale = kCoarsest; scale >= 1; scale /= 2) {
    DistanceGrid finer(box, scale * voxel);
    if (grid) finer.start_from(*grid);
    finer.measure(object.points);
    finer.diffuse(30 * scale);
    grid = std::move(finer);
  }
  grid->close_base();
  Surface surface = zero_set(*grid);
  drop_specks(surface, INT_MAX);
  return surface;
}

}  // namespace reconstruct
