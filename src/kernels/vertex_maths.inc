// What one frame adds to the sums at the vertices of a mesh.

RECONSTRUCT_KERNEL Vec3 load(const Triple<VertexGroup::Column>& columns, int i) {
  return {load(&columns[0][i]), load(&columns[1][i]), load(&columns[2][i])};
}

RECONSTRUCT_KERNEL void add_to(VertexGroup::Column& column, int i, Real value) {
  store(load(&column[i]) + value, &column[i]);
}

/// The sums are the weighted offset along the normal, its weight, and the frames for and against the vertex.
RECONSTRUCT_KERNEL void vote_on_vertex(const WitnessView& view, const VertexGroup& group, int i,
                                       VertexSums& votes) {
  // A thing may have been put there since, so only a few frames count that saw through its place before any
  // saw it.
  constexpr float kMostBefore = 5;
  auto& [weighted_offset, weight, support, against] = votes;
  const Sighted seen = sight(view, load(group.position, i), load(group.normal, i), load(&group.voxel[i]));
  add_to(against, i, one_if(seen.through && (load(&support[i]) > 0.0F || load(&against[i]) < kMostBefore)));
  add_to(support, i, one_if(seen.surface));
  add_to(weighted_offset, i, seen.weight * seen.offset);
  add_to(weight, i, seen.weight);
}

/// The sums are the weighted red, green and blue, and the weight: the pixels that a piece of surface covers.
RECONSTRUCT_KERNEL void colour_vertex(const ColourView& view, const VertexGroup& group, int i,
                                      VertexSums& sums) {
  const Vec3 point = transform(view.camera_from_world, load(group.position, i));
  const Real facing = -dot(rotate(view.camera_from_world, load(group.normal, i)), point);
  const Projection at = project(view.depth.camera, point);
  if (!any(at.inside && facing > 0.0F)) return;
  const Real measured = nearest_pixel(view.depth.inverse_depth, at);
  const Real tolerance = depth_tolerance(view.depth.noise, point.z) + load(&group.voxel[i]);
  const Mask shown = at.inside && facing > 0.0F && abs(1.0F - measured * point.z) < tolerance * measured;
  if (!any(shown)) return;
  const Real weight = select(shown, view.weight * facing * at.inverse_z * at.inverse_z * at.inverse_z, 0.0F);
  for (size_t k = 0; k < 3; ++k) add_to(sums[k], i, weight * interpolate(view.colour[k], at).value);
  add_to(sums[3], i, weight);
}
