// The weighted running mean of a truncated signed distance (Curless and Levoy 1996).

RECONSTRUCT_KERNEL void integrate_voxel(const BlockIntegration& frame, int first, VoxelBlock& block) {
  constexpr float kSide = VoxelBlock::kSide;
  const Real index = lane_index() + static_cast<float>(first);
  const Real row = truncate(index * (1 / kSide));
  const Real slice = truncate(row * (1 / kSide));
  const Vec3 point = transform(frame.camera_from_voxel, {index - kSide * row, row - kSide * slice, slice});
  const Projection at = project(frame.depth.camera, point);
  if (!any(at.inside)) return;

  const Interpolated inverse_depth = interpolate(frame.depth.inverse_depth, at);
  const Real distance = 1.0F / max(inverse_depth.value, 1e-6F) - point.z;
  const Real truncation = truncation_at(frame.min_truncation, frame.depth.noise, point.z);
  const Mask observed = at.inside && on_one_surface(frame.depth, inverse_depth) && distance > -truncation;
  if (!any(observed)) return;

  // Behind the surface the sign is a guess, so the weight fades out there; that keeps corners from swelling.
  const Real fade = min(2.0F * (truncation + distance), truncation);
  const Real sigma = depth_sigma(1, point.z);
  const Real weight = select(observed, fade / (truncation * sigma * sigma), 0.0F);
  const Real old_distance = load(&block.distance[first]);
  const Real new_weight = load(&block.weight[first]) + weight;
  store(old_distance + (min(distance, truncation) - old_distance) * weight / max(new_weight, 1e-20F),
        &block.distance[first]);
  store(new_weight, &block.weight[first]);
}
