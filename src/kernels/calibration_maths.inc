// The residuals of alignment_maths.inc between two recorded frames, with their derivatives by the terms of
// optics.h. The residuals are exact, and the derivatives are those of the ideal sensor.
//
// A sample stays on its pixel of the source's colour, and lies on the tangent plane at the nearest pixel of
// the source's depth. So nothing of the source is interpolated, which would smooth it and favour some terms.

using Row = std::array<Real, CalibrationSums::kColumns>;
using RowProducts = std::array<Real, CalibrationSums::kEntries>;

/// Adds to a Jacobian row the derivatives of direction·Q by the lens and shutter terms, and returns its
/// derivative by time.
RECONSTRUCT_KERNEL Real add_shared_terms(const Optics& optics, const Exposure& exposure, Term down,
                                         const Vec3& m, const Vec3& point, const Vec3& direction,
                                         Real* terms) {
  const Real x = point.z * direction.x;
  const Real y = point.z * direction.y;
  terms[kFocal] += x * m.x + y * m.y;
  terms[kAspect] += x * m.x - y * m.y;
  terms[kCentreX] += x;
  terms[kCentreY] += y;
  const Real outwards = x * m.x + y * m.y;
  const auto shapes = radial_shapes(optics, m);
  for (size_t i = 0; i < shapes.size(); ++i) terms[kRadial + i] += outwards * shapes[i];
  const Real rate = dot(direction, velocity_at(exposure, point));
  terms[down] += rate * m.y * (1 / optics.height);
  terms[down + 1] += rate * m.x * (1 / optics.width);
  return rate;
}

RECONSTRUCT_KERNEL void add_colour_terms(const Optics& optics, const Vec3& m, const Vec3& point,
                                         const Vec3& direction, Real* terms) {
  terms[kColourFrameOffset] +=
      -add_shared_terms(optics, optics.colour, kColourDown, m, point, direction, terms);
}

RECONSTRUCT_KERNEL void add_depth_terms(const Optics& optics, const Vec3& m, const Vec3& point,
                                        const Vec3& direction, Real* terms) {
  const Real rate = add_shared_terms(optics, optics.depth, kDepthDown, m, point, direction, terms);
  terms[kLag] += rate;
  terms[kStamps] += optics.depth_delay * rate;
  terms[kZoom] += point.z * (direction.x * m.x + direction.y * m.y);
  terms[kShiftX] += point.z * direction.x;
  terms[kShiftY] += point.z * direction.y;
  terms[kRoll] += point.z * (direction.y * m.x - direction.x * m.y);
  terms[kBaselineX] += direction.x;
  terms[kBaselineY] += direction.y;
  const auto errors = depth_errors(optics, m, 1.0F / max(point.z, 1e-3F));
  for (size_t i = 0; i < errors.size(); ++i)
    terms[kRange + i] += -point.z * dot(direction, point) * errors[i];
}

RECONSTRUCT_KERNEL Row pose_row(const Vec3& point, const Vec3& direction, Real residual) {
  const Vec3 turn = cross(point, direction);
  Row row{direction.x, direction.y, direction.z, turn.x, turn.y, turn.z};
  row.back() = residual;
  return row;
}

RECONSTRUCT_KERNEL Vec3 rotate_back(const Rigid& m, const Vec3& a) {
  return {m[0] * a.x + m[4] * a.y + m[8] * a.z, m[1] * a.x + m[5] * a.y + m[9] * a.z,
          m[2] * a.x + m[6] * a.y + m[10] * a.z};
}

/// A sample, in the source's frame.
struct Anchor {
  Vec3 colour_ray;
  Vec3 depth_ray;
  Vec3 point;
  Vec3 normal;
  /// How the point moves along its colour ray when its plane moves by one unit along the normal.
  Vec3 slide;
  Mask valid;
};

RECONSTRUCT_KERNEL Anchor anchor_of(const CalibrationProblem& problem, int i) {
  const Camera& camera = problem.source_depth.camera;
  const Vec3 stated = load(problem.images.source.position, i);
  const Vec3 normal = load(problem.images.source.normal, i);
  const Vec3 colour_ray = (1.0F / max(stated.z, 1e-3F)) * stated;
  const Vec3 guess = colour_point(problem.source, colour_ray, stated.z);
  const Projection at = project(camera, recorded_ray(problem.source, Imager::kDepth, guess));
  const Real inverse_depth = nearest_pixel(problem.source_depth.inverse_depth, at);
  const Vec3 depth_ray = pixel_ray(camera, truncate(at.u + 0.5F), truncate(at.v + 0.5F));
  const Vec3 along = guess - transform(problem.source.colour.frame_from_camera, {0.0F, 0.0F, 0.0F});
  const Mask valid = at.inside && inverse_depth > 0.0F && is_in_view(along, normal, at);
  const Vec3 slide = select(valid, 1.0F / min(dot(normal, along), -1e-6F), 0.0F) * along;
  const Real offset = dot(normal, depth_point(problem.source, depth_ray, inverse_depth) - guess);
  return {colour_ray, depth_ray, guess + offset * slide, normal, slide, valid};
}

/// The gradient takes every sample. The Hessian costs many times as much and only sets the size of a step, so
/// it takes a sample `repeats` times, which may be 0.
RECONSTRUCT_KERNEL void add_products(const Row& first, Real first_weight, const Row& second,
                                     Real second_weight, float repeats, RowProducts& products) {
  constexpr size_t kUnknowns = CalibrationSums::kColumns - 1;
  Real* entry = products.data();
  for (size_t i = 0; i < kUnknowns; entry += kUnknowns + 1 - i++) {
    const Real a = first_weight * first[i];
    const Real b = second_weight * second[i];
    entry[kUnknowns - i] += a * first.back() + b * second.back();
    if (repeats == 0) continue;
    const Real all_a = repeats * a;
    const Real all_b = repeats * b;
#pragma GCC unroll 4
    for (size_t j = i; j < kUnknowns; ++j) entry[j - i] = entry[j - i] + all_a * first[j] + all_b * second[j];
  }
}

RECONSTRUCT_KERNEL void add_calibration_sample(const CalibrationProblem& problem, int i, float repeats,
                                               LaneSums& sums, RowProducts& products) {
  const AlignmentProblem& images = problem.images;
  const Anchor anchor = anchor_of(problem, i);
  const Vec3 point = transform(images.target_from_source, anchor.point);
  const Vec3 normal = rotate(images.target_from_source, anchor.normal);
  const Vec3 depth_ray = recorded_ray(problem.target, Imager::kDepth, point);
  const Projection in_depth = project(images.target.camera, depth_ray);
  const Mask in_view = anchor.valid && point.z > 0.01F && is_in_view(point, normal, in_depth);
  if (!any(in_view)) return;
  sums[kInView] += one_if(in_view);

  const Interpolated inverse_depth = interpolate(images.target.inverse_depth, in_depth);
  const Mask measured = in_view && on_one_surface(images.target, inverse_depth);
  const Real distance = select(
      measured, dot(normal, point - depth_point(problem.target, depth_ray, inverse_depth.value)), 0.0F);
  const DepthMatch depth = match_depth(images, i, point.z, distance, measured, sums);
  Row geometric = pose_row(point, depth.inverse_sigma * normal, depth.residual);
  add_depth_terms(problem.source, anchor.depth_ray, anchor.point, depth.inverse_sigma * anchor.normal,
                  &geometric[6]);
  add_depth_terms(problem.target, depth_ray, point, -depth.inverse_sigma * normal, &geometric[6]);

  const Vec3 colour_ray = recorded_ray(problem.target, Imager::kColour, point);
  Projection in_colour = project(problem.intensity_camera, colour_ray);
  in_colour.inverse_z = 1.0F / max(point.z, 0.01F);
  const IntensityMatch colour = match_intensity(images, problem.intensity_camera, i, point, in_colour,
                                                in_view && !depth.hidden && in_colour.inside, sums);
  const Vec3 in_source = rotate_back(images.target_from_source, colour.direction);
  const Vec3 by_plane = dot(in_source, anchor.slide) * anchor.normal;
  Row photometric = pose_row(point, colour.direction, colour.residual);
  add_colour_terms(problem.target, colour_ray, point, -1.0F * colour.direction, &photometric[6]);
  add_colour_terms(problem.source, anchor.colour_ray, anchor.point, in_source - by_plane, &photometric[6]);
  add_depth_terms(problem.source, anchor.depth_ray, anchor.point, by_plane, &photometric[6]);

  add_products(geometric, cauchy_weight(depth.residual, 1), photometric,
               problem.photometric_weight * cauchy_weight(colour.residual, images.model.intensity_spread),
               repeats, products);
}
