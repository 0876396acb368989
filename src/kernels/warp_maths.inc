// Resampling a recorded frame into the ideal camera.

using WarpLanes = std::array<Real, kWarpFields>;

RECONSTRUCT_KERNEL Real with_parallax(const WarpLanes& fields, WarpField field, Real inverse_depth) {
  return fields[field] + inverse_depth * fields[int{kParallax} + field];
}

/// Each recorded pixel reaches half a pixel past its centre.
RECONSTRUCT_KERNEL Projection in_recorded_depth(const Camera& camera, const WarpLanes& fields,
                                                Real inverse_depth) {
  const Real u = with_parallax(fields, kDepthU, inverse_depth);
  const Real v = with_parallax(fields, kDepthV, inverse_depth);
  return {min(max(u, 0.0F), camera.width - 1.001F), min(max(v, 0.0F), camera.height - 1.001F), inverse_depth,
          u > -0.5F && v > -0.5F && u < camera.width - 0.5F && v < camera.height - 0.5F};
}

RECONSTRUCT_KERNEL Real or_usual(const FrameWarp& warp, Real inverse_depth) {
  return select(inverse_depth > 0.0F, inverse_depth, warp.usual_inverse_depth);
}

/// The place to look up depends on the depth found there, so it is iterated. If the second look-up lands more
/// than a pixel from the first, the depth camera did not see this point.
RECONSTRUCT_KERNEL void warp_pixel(const FrameWarp& warp, const WarpLanes& fields, int x, int y) {
  const DepthView& recorded = warp.recorded;
  const Real guess =
      or_usual(warp, nearest_pixel(recorded.inverse_depth,
                                   in_recorded_depth(recorded.camera, fields, warp.usual_inverse_depth)));
  const Projection at = in_recorded_depth(recorded.camera, fields, guess);
  const Interpolated smooth = interpolate(recorded.inverse_depth, at);
  const Real read =
      select(on_one_surface(recorded, smooth), smooth.value, nearest_pixel(recorded.inverse_depth, at));
  const Real parallax = abs(fields[int{kParallax} + kDepthU]) + abs(fields[int{kParallax} + kDepthV]);
  const Real inverse_depth = select(
      at.inside && read > 0.0F && abs(read - guess) * parallax < 1.0F,
      max(fields[kTrueDepth] + read * (fields[kTrueDepth + 1] + read * fields[kTrueDepth + 2]), 0.0F), 0.0F);
  store(inverse_depth, warp.inverse_depth.at(x, y));
  store(with_parallax(fields, kColourU, or_usual(warp, inverse_depth)), warp.colour_u.at(x, y));
  store(with_parallax(fields, kColourV, or_usual(warp, inverse_depth)), warp.colour_v.at(x, y));
}
