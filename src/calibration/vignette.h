#pragma once

#include "kernels/pyramid.h"

namespace reconstruct {

/// a and b of log(brightness) = a·r² + b·r⁴, where r is 1 in the corners of the image. A lens darkens the
/// corners, and so does a lamp on the camera. The pattern does not move with the scene, so it draws every
/// alignment towards no motion.
using Vignette = std::array<float, 2>;

/// Fits the ratios of brightness at which pairs of frames show one point. It returns no vignette unless the
/// fit clearly explains pairs that it was not made from.
Vignette fit_vignette(const Frames& frames, const std::vector<FramePose>& path);

/// The factors that make the image even. They keep the brightness of a middle ring, so that little saturates.
Image<float> levelling_gains(const Vignette& vignette, const Camera& camera);

}  // namespace reconstruct
