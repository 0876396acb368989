// The model of a sensor. A recorded pixel is named by the ray m that the stated camera gives it, and Q is the
// true point, in the frame of the ideal camera.

RECONSTRUCT_KERNEL Real squared_radius(const Vec3& m) { return m.x * m.x + m.y * m.y; }

/// The basis functions of the three radial terms. The higher two are Legendre's polynomials in r², from the
/// middle of the image to its corners, less their means. Unlike r⁴ and r⁶, they mimic neither each other nor
/// the focal length.
RECONSTRUCT_KERNEL std::array<Real, 3> radial_shapes(const Optics& optics, const Vec3& m) {
  const Real t =
      min(squared_radius(m) * (8 / (optics.width * optics.width + optics.height * optics.height)), 2.2F) -
      1.0F;
  return {squared_radius(m) - neutral_squared_radius(optics.width, optics.height), 1.5F * t * t - 0.28F,
          t * (2.5F * t * t - 1.5F)};
}

RECONSTRUCT_KERNEL Vec3 through_lens(const Optics& optics, const Vec3& m) {
  const Terms& terms = optics.terms;
  const auto [second, fourth, sixth] = radial_shapes(optics, m);
  const Real scale = 1 + terms[kFocal] + terms[kRadial] * second + terms[kRadialFourth] * fourth +
                     terms[kRadialSixth] * sixth;
  return {m.x * (scale + terms[kAspect]) + terms[kCentreX], m.y * (scale - terms[kAspect]) + terms[kCentreY],
          1.0F};
}

RECONSTRUCT_KERNEL Vec3 within_colour(const Terms& terms, const Vec3& m) {
  return {(1 + terms[kZoom]) * m.x - terms[kRoll] * m.y + terms[kShiftX],
          (1 + terms[kZoom]) * m.y + terms[kRoll] * m.x + terms[kShiftY], 1.0F};
}

/// The basis functions of the error of inverse depth w, one for each term from kRange on. At the pivot, each
/// has zero mean over the image.
RECONSTRUCT_KERNEL std::array<Real, kTermCount - kRange> depth_errors(const Optics& optics, const Vec3& m,
                                                                      Real w) {
  const Real across = m.x * m.x - optics.width * optics.width / 12;
  const Real down = m.y * m.y - optics.height * optics.height / 12;
  return {optics.pivot - w,
          w * m.x,
          w * m.y,
          w * across,
          w * down,
          w * m.x * m.y,
          (optics.pivot - w) * (across + down)};
}

/// The time at which a rolling shutter reads a pixel, relative to the middle of the image. `down` is
/// kColourDown or kDepthDown.
RECONSTRUCT_KERNEL Real shutter_time(const Optics& optics, Term down, const Vec3& m) {
  return (optics.terms[down] / optics.height) * m.y + (optics.terms[down + 1] / optics.width) * m.x;
}

RECONSTRUCT_KERNEL Vec3 velocity_at(const Exposure& exposure, const Vec3& point) {
  const auto& [x, y, z, pitch, yaw, roll] = exposure.velocity;
  return Vec3{x, y, z} + cross({pitch, yaw, roll}, point);
}

/// Moves a point from the camera frame at `time` to that at the middle of the exposure, by the midpoint rule.
RECONSTRUCT_KERNEL Vec3 carried(const Exposure& exposure, const Vec3& point, Real time) {
  return point + time * velocity_at(exposure, point + (0.5F * time) * velocity_at(exposure, point));
}

/// Q for a pixel of colour, whose surface has depth z.
RECONSTRUCT_KERNEL Vec3 colour_point(const Optics& optics, const Vec3& m, Real z) {
  return transform(optics.colour.frame_from_camera,
                   carried(optics.colour, z * through_lens(optics, m), shutter_time(optics, kColourDown, m)));
}

/// Q for a pixel of depth that reads inverse depth w.
RECONSTRUCT_KERNEL Vec3 depth_point(const Optics& optics, const Vec3& m, Real w) {
  const Terms& terms = optics.terms;
  const auto errors = depth_errors(optics, m, w);
  for (size_t i = 0; i < errors.size(); ++i) w += terms[kRange + i] * errors[i];
  const Vec3 point = (1.0F / max(optics.gain * w, 1e-3F)) * through_lens(optics, within_colour(terms, m)) +
                     Vec3{terms[kBaselineX], terms[kBaselineY], 0.0F};
  return transform(optics.depth.frame_from_camera,
                   carried(optics.depth, point, shutter_time(optics, kDepthDown, m)));
}

enum class Imager { kColour, kDepth };

/// The pixel that shows Q, by iteration. Far outside the image, where the model means nothing, it stays far
/// outside.
RECONSTRUCT_KERNEL Vec3 recorded_ray(const Optics& optics, Imager imager, const Vec3& point) {
  constexpr int kIterations = 3;
  const Terms& terms = optics.terms;
  const bool of_depth = imager == Imager::kDepth;
  const Exposure& exposure = of_depth ? optics.depth : optics.colour;
  const Vec3 centre{of_depth ? terms[kBaselineX] : 0.0F, of_depth ? terms[kBaselineY] : 0.0F, 0.0F};
  const float step = 1 / ((1 + terms[kFocal]) * (of_depth ? 1 + terms[kZoom] : 1));
  const Vec3 at_middle = transform(exposure.camera_from_frame, point);
  Vec3 m = (step / max(at_middle.z, 1e-3F)) * at_middle;
  for (int i = 0; i < kIterations; ++i) {
    m = {min(max(m.x, -optics.width), optics.width), min(max(m.y, -optics.height), optics.height), 1.0F};
    const Vec3 seen =
        carried(exposure, at_middle, -shutter_time(optics, of_depth ? kDepthDown : kColourDown, m)) - centre;
    m = m + step * ((1.0F / max(seen.z, 1e-3F)) * seen -
                    through_lens(optics, of_depth ? within_colour(terms, m) : m));
  }
  return {m.x, m.y, 1.0F};
}
