#include "maps/top_view.h"

#include "model/raster.h"
#include "model/sampling.h"

namespace reconstruct {

Image<Rgb> top_view(const UprightScan& scan, const Storey& storey, const Eigen::AlignedBox2d& extent) {
  constexpr float kLongerSide = 1600;  // pixels
  constexpr float kDoorHeight = 2;
  const float scale = kLongerSide / extent.sizes().maxCoeff();
  Image<Rgb> picture(std::ceil(scale * extent.sizes().x()), std::ceil(scale * extent.sizes().y()));
  Image<float> heights(picture.width, picture.height);
  std::ranges::fill(picture.pixels, Rgb{255, 255, 255});
  std::ranges::fill(heights.pixels, -INFINITY);
  const Mesh& mesh = scan.model.mesh;
  for (int32_t triangle = 0; triangle < std::ssize(mesh.triangles); ++triangle) {
    if (area_normal(mesh.vertices, mesh.triangles[triangle]).z() <= 0) continue;
    Eigen::Matrix3f corners;
    FlatTriangle flat;
    for (int k = 0; k < 3; ++k) {
      corners.col(k) = mesh.vertices[mesh.triangles[triangle][k]];
      flat[k] = scale * Eigen::Vector2f(corners(0, k) - extent.min().x(), extent.max().y() - corners(1, k));
    }
    const Eigen::Matrix3f point_from_pixel = corners * barycentric_map(flat);
    rasterise(flat, picture.width, picture.height, [&](int y, int begin, int end) {
      for (int x = begin; x < end; ++x) {
        const Eigen::Vector3f point = point_from_pixel * Eigen::Vector3f(x, y, 1);
        if (!storey.holds(point.z()) || point.z() > storey.floor + kDoorHeight ||
            point.z() < heights.row(y)[x])
          continue;
        heights.row(y)[x] = point.z();
        picture.row(y)[x] = to_rgb(scan.model.colour_near(point, triangle));
      }
    });
  }
  return picture;
}

}  // namespace reconstruct
