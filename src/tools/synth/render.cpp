#include "tools/synth/render.h"

#include "kernels/scalar.h"
#include "sensor/lens.h"

namespace reconstruct {
namespace {

/// A box as one camera sees it.
struct PlacedBox {
  static constexpr int kRoundSide = -1;  ///< In the place of a face's axis.

  const Box* box;
  const Texture* texture;
  Eigen::Isometry3f box_from_camera;

  /// Whether all corners lie outside one side of the pyramid through a rectangle of pixels.
  bool misses(const Eigen::Vector3f& top_left, const Eigen::Vector3f& bottom_right) const {
    const std::array<Eigen::Vector3f, 5> inwards{{{1, 0, -top_left.x()},
                                                  {-1, 0, bottom_right.x()},
                                                  {0, 1, -top_left.y()},
                                                  {0, -1, bottom_right.y()},
                                                  {0, 0, 1}}};
    return std::any_of(inwards.begin(), inwards.end(), [&](const Eigen::Vector3f& side) {
      const Eigen::Vector3f normal = box_from_camera.linear() * side;
      return normal.cwiseAbs().dot(box->size) / 2 < normal.dot(box_from_camera.translation());
    });
  }

  /// The depth at which a ray enters, or infinity, and the axis of that face.
  std::pair<float, int> intersect(const Eigen::Vector3f& ray) const {
    const Eigen::Array3f inverse = (box_from_camera.linear() * ray).array().inverse();
    const Eigen::Array3f middle = -box_from_camera.translation().array() * inverse;
    const Eigen::Array3f half = box->size.array() / 2 * inverse.abs();
    int axis = 0;
    const float entry = (middle - half).maxCoeff(&axis);
    const float exit = (middle + half).minCoeff();
    if (box->round_axes == 0) return {entry > 0 && entry <= exit ? entry : INFINITY, axis};
    const Eigen::Vector3f start = to_unit_ball(box_from_camera.translation());
    const Eigen::Vector3f way = to_unit_ball(box_from_camera.linear() * ray);
    const float nearest = -start.dot(way) / way.squaredNorm();
    const float reach = std::sqrt((1 - (start + nearest * way).squaredNorm()) / way.squaredNorm());
    const float first = std::max(entry, nearest - reach);
    if (!(first > 0 && first <= nearest + reach && first <= exit)) return {INFINITY, axis};
    return {first, first > entry ? kRoundSide : axis};
  }

  Eigen::Vector3f to_unit_ball(const Eigen::Vector3f& vector) const {
    return 2 * vector.cwiseQuotient(box->size).cwiseProduct(Eigen::Vector3f(1, 1, box->round_axes - 2));
  }

  Hit shade(const Eigen::Vector3f& ray, float depth, int axis) const {
    constexpr std::array kLightByAxis{0.8F, 0.68F, 0.95F};
    const Eigen::Vector3f point = box_from_camera * (depth * ray);
    const Eigen::Vector3f normal = axis == kRoundSide
                                       ? to_unit_ball(to_unit_ball(point)).normalized()
                                       : std::copysign(1.0F, point[axis]) * Eigen::Vector3f::Unit(axis);
    normal.cwiseAbs().maxCoeff(&axis);
    const Eigen::Vector3f pattern =
        texture->at(box->texels_per_metre * point[(axis + 1) % 3] + box->pattern % 997 + 300 * axis,
                    box->texels_per_metre * point[(axis + 2) % 3] + box->pattern % 1009);
    return {depth, box_from_camera.linear().transpose() * normal,
            170 * kLightByAxis[axis] * box->tint.array() * (1 + box->contrast * pattern.array()), box->thing};
  }
};

Hit trace(const std::vector<PlacedBox>& boxes, const Eigen::Vector3f& ray) {
  std::pair<float, int> nearest{INFINITY, 0};
  const PlacedBox* struck = nullptr;
  for (const PlacedBox& box : boxes) {
    if (const auto entry = box.intersect(ray); entry.first < nearest.first) {
      nearest = entry;
      struck = &box;
    }
  }
  return struck == nullptr ? Hit() : struck->shade(ray, nearest.first, nearest.second);
}

template <class RayAt>
Image<Hit> render_rays(const Scene& scene, int width, int height, const RayAt& ray_at,
                       const Pose& world_from_camera, const std::vector<Box>& visitors) {
  constexpr int kTile = 16;
  constexpr float kSight = 12;      // m
  constexpr float kMargin = 0.02F;  // A lens bends the sides of a tile.
  std::vector<PlacedBox> near;
  const Eigen::Isometry3f pose = world_from_camera.cast<float>();
  for (const std::vector<Box>* boxes : {&scene.boxes, &visitors}) {
    for (const Box& box : *boxes) {
      if ((box.centre - pose.translation()).norm() >= kSight + box.size.norm() / 2) continue;
      near.push_back({&box, &scene.texture, box.world_from_box().inverse() * pose});
    }
  }
  Image<Hit> image(width, height);
  for (int top = 0; top < height; top += kTile) {
    for (int left = 0; left < width; left += kTile) {
      const int right = std::min(left + kTile, width) - 1;
      const int bottom = std::min(top + kTile, height) - 1;
      Eigen::AlignedBox3f bounds(ray_at(left, top));
      bounds.extend(ray_at(right, top)).extend(ray_at(left, bottom)).extend(ray_at(right, bottom));
      std::vector<PlacedBox> in_tile = near;
      std::erase_if(in_tile, [&](const PlacedBox& box) {
        return box.misses(bounds.min().array() - kMargin, bounds.max().array() + kMargin);
      });
      for (int y = top; y <= bottom; ++y) {
        for (int x = left; x <= right; ++x) image.row(y)[x] = trace(in_tile, ray_at(x, y));
      }
    }
  }
  return image;
}

}  // namespace

Eigen::Vector3f ray_through(const Camera& camera, int x, int y) {
  const auto ray = kernels::scalar::pixel_ray(camera, x, y);
  return {ray.x, ray.y, ray.z};
}

Image<Hit> render(const Scene& scene, const Camera& camera, const Pose& world_from_camera,
                  const std::vector<Box>& visitors) {
  const auto ray_at = [&](int x, int y) { return ray_through(camera, x, y); };
  return render_rays(scene, camera.width, camera.height, ray_at, world_from_camera, visitors);
}

Image<Hit> render(const Scene& scene, const Image<Eigen::Vector3f>& rays, const Pose& world_from_camera,
                  const std::vector<Box>& visitors) {
  return render_rays(
      scene, rays.width, rays.height, [&](int x, int y) { return rays.row(y)[x]; }, world_from_camera,
      visitors);
}

Image<Eigen::Vector3f> rays_of(const ColourCamera& eye) {
  std::vector<Eigen::Vector2f> pixels;
  for (int y = 0; y < eye.camera.height; ++y) {
    for (int x = 0; x < eye.camera.width; ++x) pixels.emplace_back(x, y);
  }
  Image<Eigen::Vector3f> rays(eye.camera.width, eye.camera.height);
  std::ranges::transform(rays_through(pixels, eye.camera, eye.lens), rays.pixels.begin(),
                         [](const Eigen::Vector2f& ray) { return Eigen::Vector3f(ray.homogeneous()); });
  return rays;
}

}  // namespace reconstruct
