// Dense alignment of source samples (p, n, I) with a target image, by projective association. With p and n
// moved into the target frame, and q the target's surface on the ray through p, each sample has two
// residuals:
//
//   geometric     n·(p − q)·shape_weight / (depth_floor + depth_spread·σ(z))      in standard deviations
//   photometric   (I_target(π(p)) − gain·I − bias)·texture_weight   in grey levels
//
// Jacobians are with respect to ξ in exp(ξ)·target_from_source. Both residuals get Cauchy weights.

using LaneSums = std::array<Real, kSumCount>;

/// Adds a residual that grows along `direction` as `point` moves; its Jacobian is (direction, point ×
/// direction).
RECONSTRUCT_KERNEL void add_residual(const Vec3& point, const Vec3& direction, Real residual, Real weight,
                                     Real* system) {
  const Vec3 turn = cross(point, direction);
  const std::array<Real, 6> jacobian{direction.x, direction.y, direction.z, turn.x, turn.y, turn.z};
  int entry = 0;
#pragma GCC unroll 6
  for (int row = 0; row < 6; ++row) {
    const Real weighted = weight * jacobian[row];
#pragma GCC unroll 6
    for (int column = row; column < 6; ++column) system[entry++] += weighted * jacobian[column];
    system[21 + row] += weighted * residual;
  }
}

/// Clipping keeps outliers from inflating the next estimate of the scale.
RECONSTRUCT_KERNEL Real clipped_error(Real residual, float scale) { return min(abs(residual), 2 * scale); }

/// A sample against the target's depth.
struct DepthMatch {
  Real residual;  ///< In standard deviations; 0 unless it is near enough to pull.
  Real inverse_sigma;
  Mask hidden;  ///< The target shows another surface there.
};

/// `distance` is that of the sample from the target's surface, at depth z, and 0 where that is not
/// `measured`.
RECONSTRUCT_KERNEL DepthMatch match_depth(const AlignmentProblem& problem, int i, Real z, Real distance,
                                          Mask measured, LaneSums& sums) {
  // The reach is wide on coarse levels, which gives the basin of convergence, and tight on fine ones.
  constexpr float kReachInPixels = 4;
  const DepthView& target = problem.target;
  const PairModel& model = problem.model;
  const Real tolerance = depth_tolerance(target.noise, z);
  const Real footprint = z * (1 / target.camera.fx);
  const Mask matched = measured && abs(distance) < tolerance + kReachInPixels * footprint;
  const Real inverse_sigma = select(matched, load(problem.source.shape_weight + i), 0.0F) /
                             (model.depth_floor + model.depth_spread * depth_sigma(target.noise, z));
  const Real residual = distance * inverse_sigma;
  sums[kMeasured] += one_if(measured);
  sums[kOccluded] += one_if(measured && !matched && distance < 0.0F);
  sums[kMatched] += one_if(matched);
  sums[kAgreeing] += one_if(measured && abs(distance) < tolerance + footprint);
  sums[kDepthError] += clipped_error(residual, 1);
  sums[kGeometricCost] += cauchy_loss(residual, 1);
  return {residual, inverse_sigma, measured && !matched};
}

/// A sample against the target's intensity.
struct IntensityMatch {
  Real residual;
  Vec3 direction;  ///< In which it grows as the point moves.
};

RECONSTRUCT_KERNEL IntensityMatch match_intensity(const AlignmentProblem& problem, const Camera& camera,
                                                  int i, const Vec3& point, const Projection& at,
                                                  Mask visible, LaneSums& sums) {
  const Real source = load(problem.source.intensity + i);
  const Interpolated target = interpolate(problem.target_intensity, at);
  const Real weight = select(visible && target.lowest > -1.0F, load(problem.source.texture_weight + i), 0.0F);
  const Real residual = weight * (target.value - problem.model.gain * source - problem.model.bias);
  const Real along_x = weight * target.du * camera.fx * at.inverse_z;
  const Real along_y = weight * target.dv * camera.fy * at.inverse_z;

  const Real used = one_if(weight > 0.0F);
  sums[kTextured] += used;
  sums[kIntensityError] += clipped_error(residual, problem.model.intensity_spread);
  sums[kSource] += used * source;
  sums[kTarget] += used * target.value;
  sums[kSourceSquared] += used * source * source;
  sums[kTargetSquared] += used * target.value * target.value;
  sums[kSourceTarget] += used * source * target.value;
  sums[kPhotometricCost] += cauchy_loss(residual, problem.model.intensity_spread);
  return {residual, {along_x, along_y, -(along_x * point.x + along_y * point.y) * at.inverse_z}};
}

RECONSTRUCT_KERNEL Mask is_in_view(const Vec3& point, const Vec3& normal, const Projection& at) {
  constexpr float kMinFacing = 0.1F;  // Cosine: depth is unreliable beyond 84°.
  return at.inside && dot(normal, point) < -kMinFacing * point.z;
}

RECONSTRUCT_KERNEL void add_sample(const AlignmentProblem& problem, int i, LaneSums& sums) {
  const Vec3 point = transform(problem.target_from_source, load(problem.source.position, i));
  const Vec3 normal = rotate(problem.target_from_source, load(problem.source.normal, i));
  const Projection at = project(problem.target.camera, point);
  const Mask in_view = is_in_view(point, normal, at);
  if (!any(in_view)) return;
  sums[kInView] += one_if(in_view);

  const Interpolated inverse_depth = interpolate(problem.target.inverse_depth, at);
  const Mask measured = in_view && on_one_surface(problem.target, inverse_depth);
  const Real distance =
      select(measured, dot(normal, point) * (1.0F - at.inverse_z / max(inverse_depth.value, 1e-6F)), 0.0F);
  const DepthMatch depth = match_depth(problem, i, point.z, distance, measured, sums);
  add_residual(point, depth.inverse_sigma * normal, depth.residual, cauchy_weight(depth.residual, 1),
               &sums[kGeometric]);

  const Mask visible = in_view && !depth.hidden && load(problem.source.texture_weight + i) > 0.0F;
  if (!any(visible)) return;
  const IntensityMatch colour = match_intensity(problem, problem.target.camera, i, point, at, visible, sums);
  add_residual(point, colour.direction, colour.residual,
               cauchy_weight(colour.residual, problem.model.intensity_spread), &sums[kPhotometric]);
}
