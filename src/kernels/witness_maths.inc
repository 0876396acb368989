// What one depth image says about one piece of surface.

/// At most one of the masks holds. With none, the piece is out of view, hidden, or beside an outline.
struct Sighted {
  Mask no_depth;  ///< It is in view, and the sensor measured nothing there.
  Mask surface;
  Mask behind;   ///< The sensor measured something behind it, as it may by error or beside an outline.
  Mask through;  ///< It did so all round, and far behind.
  Real offset;   ///< From it to the measured surface, along its normal, m.
  Real weight;   ///< Of that offset.
};

/// `voxel` is the size of the piece, m.
RECONSTRUCT_KERNEL Sighted sight(const WitnessView& view, const Vec3& position, const Vec3& normal,
                                 Real voxel) {
  // Cosines. Noise tilts the normal of a single pixel, so that only has to lie on the right side.
  constexpr float kGrazing = 0.1F;
  constexpr float kSameSide = 0.4F;
  // The volume allows 0.3. Such a slant would let a fin far behind an outline pass for the surface before it.
  constexpr float kLeastFacing = 0.6F;
  const Vec3 point = transform(view.camera_from_world, position);
  const Projection at = project(view.depth.camera, point);
  Sighted seen{at.inside, at.inside, at.inside, at.inside, 0.0F, 0.0F};
  if (!any(at.inside)) return seen;

  const Interpolated inverse = interpolate(view.depth.inverse_depth, at);
  const Mask measured = at.inside && inverse.highest > 0.0F;
  const Vec3 own = rotate(view.camera_from_world, normal);
  const Real facing = -dot(own, point) * at.inverse_z;
  const Real sigma = depth_sigma(view.depth.noise, point.z);
  const Real tolerance = 1.5F * voxel + 2.0F * sigma;
  const Mask is_whole = on_one_surface(view.depth, inverse);
  const Real beyond = 1.0F / max(select(is_whole, inverse.value, inverse.highest), 1e-6F) - point.z;
  const Real distance = abs(beyond) * max(abs(facing), kLeastFacing);
  const Projection coarse = project(view.coarse.camera, point);
  seen.no_depth = at.inside && !measured;
  seen.behind = measured && distance > tolerance && beyond > 0.0F;
  // A pixel that is wider than the piece may miss it.
  seen.through =
      seen.behind && coarse.inside && distance > 2.0F * tolerance && point.z < voxel * view.depth.camera.fx;
  if (any(seen.through)) {
    const Interpolated around = interpolate(view.coarse.inverse_depth, coarse);
    seen.through = seen.through && around.lowest > 0.0F && around.highest * (point.z + 0.5F * beyond) < 1.0F;
    seen.behind = seen.behind && !seen.through;
  }
  seen.surface = measured && !(distance > tolerance) && facing > kGrazing;
  if (!any(seen.surface)) return seen;

  const Vec3 there{nearest_pixel(view.normals[0], coarse), nearest_pixel(view.normals[1], coarse),
                   nearest_pixel(view.normals[2], coarse)};
  seen.surface = seen.surface && !(coarse.inside && dot(there, there) > 0.0F && dot(there, own) < kSameSide);
  seen.offset = select(seen.surface, -beyond * facing, 0.0F);
  seen.weight = select(seen.surface && is_whole, facing / (sigma * sigma), 0.0F);
  return seen;
}
