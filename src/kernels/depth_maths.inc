// The noise model, and per-pixel operations on inverse depth. A value of 0 means "no measurement".

#include "kernels/geometry_maths.inc"

/// Standard deviation of depth z, m.
RECONSTRUCT_KERNEL Real depth_sigma(const DepthNoise& noise, Real z) {
  return noise.level * (noise.shape[0] + z * (noise.shape[1] + z * noise.shape[2]));
}

/// How far apart two measurements of one surface may lie, m: noise, plus 1% for calibration error.
RECONSTRUCT_KERNEL Real depth_tolerance(const DepthNoise& noise, Real z) {
  return 3.0F * depth_sigma(noise, z) + 0.01F * z;
}

/// The band of a signed distance field about the surface widens with the noise, m.
RECONSTRUCT_KERNEL Real truncation_at(float min_truncation, const DepthNoise& noise, Real z) {
  return min_truncation + 2.0F * depth_sigma(noise, z);
}

/// 1/scale² for small residuals, and half of that at two scales.
RECONSTRUCT_KERNEL Real cauchy_weight(Real residual, float scale) {
  return 1.0F / (scale * scale + 0.25F * residual * residual);
}

/// The loss that those weights minimise, 4·log(1 + residual²/4scale²), by Borchardt's approximation of the
/// logarithm.
RECONSTRUCT_KERNEL Real cauchy_loss(Real residual, float scale) {
  const Real quarter = (0.25F / (scale * scale)) * residual * residual;
  return 24.0F * quarter / (2.0F + quarter + 4.0F * sqrt(1.0F + quarter));
}

/// Whether `other` is valid and, one pixel from `own`, can lie on the same surface (slanted by up to 84°).
RECONSTRUCT_KERNEL Mask continuous(const DepthView& view, Real own, Real other) {
  constexpr float kMaxSlope = 10;
  return other > 0.0F && abs(own - other) < own * (kMaxSlope / view.camera.fx) + 3 * view.noise.level;
}

RECONSTRUCT_KERNEL Mask on_one_surface(const DepthView& view, const Interpolated& inverse_depth) {
  return continuous(view, inverse_depth.highest, inverse_depth.lowest);
}

struct Block2x2 {
  Real top_left;
  Real top_right;
  Real bottom_left;
  Real bottom_right;
};

RECONSTRUCT_KERNEL Block2x2 load_block(const PlaneIn& image, int x, int y) {
  Block2x2 block{};
  load_pairs(image.at(2 * x, 2 * y), block.top_left, block.top_right);
  load_pairs(image.at(2 * x, 2 * y + 1), block.bottom_left, block.bottom_right);
  return block;
}

RECONSTRUCT_KERNEL Real halved_intensity_at(const PlaneIn& image, int x, int y) {
  const auto [a, b, c, d] = load_block(image, x, y);
  return 0.25F * (a + b + c + d);
}

/// The mean of the block's nearest surface. Complete diagonals are preferred: their mean lies at the centre.
RECONSTRUCT_KERNEL Real halved_depth_at(const DepthView& view, int x, int y) {
  const auto [a, b, c, d] = load_block(view.inverse_depth, x, y);
  const Real nearest = max(max(a, b), max(c, d));
  const Real has_a = one_if(continuous(view, nearest, a));
  const Real has_b = one_if(continuous(view, nearest, b));
  const Real has_c = one_if(continuous(view, nearest, c));
  const Real has_d = one_if(continuous(view, nearest, d));
  const Real falling = has_a * has_d;
  const Real rising = has_b * has_c;
  const Mask has_diagonal = falling + rising > 0.0F;
  const Real sum = select(has_diagonal, falling * (a + d) + rising * (b + c),
                          has_a * a + has_b * b + has_c * c + has_d * d);
  return sum / max(select(has_diagonal, 2.0F * (falling + rising), has_a + has_b + has_c + has_d), 1.0F);
}

/// A 5×5 bilateral filter that takes opposite neighbours in pairs. A pair's mean equals the centre on any
/// plane, so slanted surfaces stay where they are, also beside holes and edges.
RECONSTRUCT_KERNEL Real filtered_depth_at(const DepthView& view, int x, int y) {
  const Real centre = load(view.inverse_depth.at(x, y));
  const float inverse_range = 1 / (3 * view.noise.level);
  Real shift = 0.0F;
  Real weights = 0.5F;
  for (int tap = 13; tap < 25; ++tap) {
    const int dx = tap % 5 - 2;
    const int dy = tap / 5 - 2;
    const Real ahead = load(view.inverse_depth.at(x + dx, y + dy));
    const Real behind = load(view.inverse_depth.at(x - dx, y - dy));
    const Real difference = 0.5F * (ahead + behind) - centre;
    const Real scaled = difference * inverse_range;
    const Real similarity = max(1.0F - scaled * scaled, 0.0F);
    const float closeness = 1 - static_cast<float>(dx * dx + dy * dy) / 9;
    const Real weight =
        select(min(ahead, behind) > 0.0F, closeness * closeness * similarity * similarity, 0.0F);
    shift += weight * difference;
    weights += weight;
  }
  return select(centre > 0.0F, centre + shift / weights, 0.0F);
}

/// The central difference along (dx, dy), or the one-sided one beside an edge. `known` is cleared without
/// either.
RECONSTRUCT_KERNEL Real depth_slope(const DepthView& view, int x, int y, int dx, int dy, Mask& known) {
  const Real centre = load(view.inverse_depth.at(x, y));
  const Real ahead = load(view.inverse_depth.at(x + dx, y + dy));
  const Real behind = load(view.inverse_depth.at(x - dx, y - dy));
  const Mask has_ahead = continuous(view, centre, ahead);
  const Mask has_behind = continuous(view, centre, behind);
  known = known && (has_ahead || has_behind);
  const Real difference = select(has_ahead, ahead, centre) - select(has_behind, behind, centre);
  return select(has_ahead && has_behind, 0.5F * difference, difference);
}

/// The unit normal facing the camera, or zero. On the plane m·p = 1, inverse depth is m·ray: its slopes give
/// m.
RECONSTRUCT_KERNEL Vec3 normal_at(const DepthView& view, int x, int y) {
  const Real centre = load(view.inverse_depth.at(x, y));
  Mask known = centre > 0.0F;
  const Real mx = view.camera.fx * depth_slope(view, x, y, 1, 0, known);
  const Real my = view.camera.fy * depth_slope(view, x, y, 0, 1, known);
  const Vec3 ray = pixel_ray(view.camera, lane_index() + static_cast<float>(x), static_cast<float>(y));
  return -one_if(known) * normalised({mx, my, centre - mx * ray.x - my * ray.y});
}

/// Of the intensity; 0 at and beside a pixel that does not show the scene. See kUnseen.
RECONSTRUCT_KERNEL Real squared_gradient(const PlaneIn& image, int u, int v) {
  const Real du = 0.5F * (load(image.at(u + 1, v)) - load(image.at(u - 1, v)));
  const Real dv = 0.5F * (load(image.at(u, v + 1)) - load(image.at(u, v - 1)));
  return select(!(load(image.at(u, v)) < 0.0F) && du * du + dv * dv < 1e6F, du * du + dv * dv, 0.0F);
}

struct StrongestPixel {
  Real strength;  ///< The squared gradient; negative if no pixel has depth.
  Real y;
};

/// Among the pixels of a column that lie in one row of cells, and have depth.
RECONSTRUCT_KERNEL StrongestPixel strongest_in_column(const SampleGrid& grid, int x, int row) {
  StrongestPixel found{-1.0F, 0.0F};
  for (int y = 1 + row * grid.cell; y <= (row + 1) * grid.cell; ++y) {
    const Real strength =
        select(load(grid.depth.inverse_depth.at(x, y)) > 0.0F, squared_gradient(grid.intensity, x, y), -1.0F);
    found = {max(strength, found.strength),
             select(strength > found.strength, static_cast<float>(y), found.y)};
  }
  return found;
}
