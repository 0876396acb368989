// The weighted running mean of a truncated signed distance (Curless and Levoy 1996).

/// Whether the frame sees well past a voxel, away from any depth edge.
RECONSTRUCT_KERNEL Mask plainly_free(const BlockIntegration& frame, const Projection& at, Mask free,
                                     Real beyond) {
  if (frame.nearest.origin == nullptr || !any(free)) return free && !free;
  return free && nearest_pixel(frame.nearest, at) * beyond < 1.0F;
}

/// Turns a difference in depth into the distance from the surface's tangent plane. Without it, the band about
/// a surface seen at a grazing angle would be thinner than a voxel. That plane is n·p = 1, with n from the
/// inverse depth and its slopes.
RECONSTRUCT_KERNEL Real foreshortening(const Camera& camera, const Projection& at,
                                       const Interpolated& inverse_depth) {
  // A floor on the cosine, because noise can make a surface look arbitrarily slanted.
  constexpr float kLeast = 0.3F;
  const auto& [value, du, dv, lowest, highest] = inverse_depth;
  const Vec3 normal{camera.fx * du, camera.fy * dv,
                    value - du * (at.u - camera.cx) - dv * (at.v - camera.cy)};
  return min(max(value / sqrt(dot(normal, normal) + 1e-12F), kLeast), 1.0F);
}

RECONSTRUCT_KERNEL void integrate_voxel(const BlockIntegration& frame, int first, VoxelBlock& block) {
  constexpr float kSide = VoxelBlock::kSide;
  const Real index = lane_index() + static_cast<float>(first);
  const Real row = truncate(index * (1 / kSide));
  const Real slice = truncate(row * (1 / kSide));
  const Vec3 point = transform(frame.camera_from_voxel, {index - kSide * row, row - kSide * slice, slice});
  const Projection at = project(frame.depth.camera, point);
  if (!any(at.inside)) return;

  const Interpolated inverse_depth = interpolate(frame.depth.inverse_depth, at);
  const Real facing = foreshortening(frame.depth.camera, at, inverse_depth);
  const Real distance = facing * (1.0F / max(inverse_depth.value, 1e-6F) - point.z);
  const Real truncation = truncation_at(frame.min_truncation, frame.depth.noise, point.z);
  const Mask observed = at.inside && on_one_surface(frame.depth, inverse_depth) && distance > -truncation;
  if (!any(observed)) return;

  // Behind the surface the sign is a guess, so the weight fades out there, which keeps corners from swelling.
  // Near a depth edge the weight is lowered too, because a small error of pose would erode the edge.
  constexpr float kAlongOutline = 0.2F;
  const Mask free = observed && distance > 2.0F * truncation;
  const Mask plain = plainly_free(frame, at, free, point.z + 2.0F * truncation);
  const Real fade =
      select(free && !plain, kAlongOutline, min(2.0F * (truncation + distance) / truncation, 1.0F));
  const Real sigma = depth_sigma(frame.depth.noise, point.z);
  const Real weight = select(observed, facing * fade / (sigma * sigma), 0.0F);

  // Each time that a voxel is plainly seen through, it keeps only this share of its weight. So an object that
  // has left disappears, however long it stood there, and one that comes is not outweighed by the empty past.
  constexpr float kKept = 0.4F;
  const Real old_distance = load(&block.distance[first]);
  const Real new_weight = select(plain, kKept, 1.0F) * load(&block.weight[first]) + weight;
  store(old_distance + (min(distance, truncation) - old_distance) * weight / max(new_weight, 1e-20F),
        &block.distance[first]);
  store(new_weight, &block.weight[first]);
}
