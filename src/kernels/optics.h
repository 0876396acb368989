#pragma once

#include "kernels/scalar.h"

// How a real sensor differs from the ideal camera that preprocessing took it for. optics_maths.inc has the
// formulas.
namespace reconstruct::kernels {

/// All are 0 for the ideal camera. Rays are (x/z, y/z), and times are in frame periods.
enum Term {
  // The lens, of both images.
  kFocal,  ///< Of the pinhole that fits it best.
  kAspect,
  kCentreX,
  kCentreY,
  kRadial,
  kRadialFourth,
  kRadialSixth,
  // The view of depth within that of colour. The baseline is in metres.
  kZoom,
  kShiftX,
  kShiftY,
  kRoll,
  kBaselineX,
  kBaselineY,
  /// Colour is this many whole frames older than its stamp. A frame's pose is that at the stamp.
  kColourFrameOffset,
  /// Depth was taken this long after the frame's stamp, in addition to what its own stamp says.
  kLag,
  kStamps,  ///< The share of the difference between the two images' stamps that is real.
  // The time that a shutter takes down and across the image.
  kColourDown,
  kColourAcross,
  kDepthDown,
  kDepthAcross,
  // The error of inverse depth.
  kRange,
  kTiltX,
  kTiltY,
  kBendX,
  kBendY,
  kTwist,
  kBowl,
  kTermCount
};
using Terms = std::array<float, kTermCount>;

/// Where a camera was when the middle of one image was taken, and how it moved.
struct Exposure {
  Rigid frame_from_camera{};
  Rigid camera_from_frame{};
  std::array<float, 6> velocity{};  ///< A twist in the camera's frame, per frame period.
};

/// How the two images of one frame relate to the ideal camera at the frame's time.
struct Optics {
  Terms terms{};
  Exposure colour;
  Exposure depth;
  float depth_delay = 0;  ///< By the stamps.
  float width = 1;        ///< Of the image, in rays.
  float height = 1;
  /// The inverse depth that the term `kRange` does not change. Holding it fixes the scale.
  float pivot = 1;
  float gain = 1;  ///< On the true inverse depth. Only a stereo camera has one; see Corrections.
};

/// The radial term is a multiple of r² less this, which is mean r⁴ / mean r² over an image of that size in
/// rays. It then leaves the best pinhole as it is.
constexpr float neutral_squared_radius(float width, float height) {
  const float across = width * width / 12;
  const float down = height * height / 12;
  return (1.8F * (across * across + down * down) + 2 * across * down) / (across + down);
}

constexpr float neutral_squared_radius(const Camera& camera) {
  return neutral_squared_radius(camera.width / camera.fx, camera.height / camera.fy);
}

/// One in `stride` of a view's runs of samples, from the run `phase` on.
struct SampleShare {
  static constexpr int kRun = Plane::kMaxLanes;

  int stride = 1;
  int phase = 0;
};

struct CalibrationProblem {
  AlignmentProblem images;
  DepthView source_depth;
  Camera intensity_camera;  ///< Of the target's intensity, which may be finer than its depth.
  Optics source;
  Optics target;
  float photometric_weight = 0;
  SampleShare share;
};

struct CalibrationSums {
  /// The pose's twist, the terms, and the residual.
  static constexpr int kColumns = 6 + kTermCount + 1;
  static constexpr int kEntries = kColumns * (kColumns + 1) / 2;

  std::array<float, kEntries> products{};  ///< The upper triangle of [J r]ᵀW[J r], by rows, less rᵀWr.
  AlignmentSums figures{};                 ///< From kInView on.
  int samples = 0;
};

/// Where the recorded images show what the ideal camera sees at a pixel, for a surface of inverse depth w.
enum WarpField {
  kDepthU,
  kDepthV,
  kColourU,
  kColourV,  ///< Each is this plus w times its parallax.
  kParallax = 4,
  kTrueDepth = 2 * kParallax,  ///< Three coefficients of a polynomial in the recorded inverse depth.
  kWarpFields = kTrueDepth + 3
};
using WarpNode = std::array<float, kWarpFields>;

struct FrameWarp {
  static constexpr int kSpacing = Plane::kMaxLanes;  ///< Pixels between the nodes.

  DepthView recorded;
  const WarpNode* nodes = nullptr;  ///< By rows.
  int columns = 0;
  float usual_inverse_depth = 0;  ///< For pixels without any.
  PlaneOut inverse_depth;
  PlaneOut colour_u;
  PlaneOut colour_v;
};

namespace scalar {
#include "kernels/optics_maths.inc"
}

}  // namespace reconstruct::kernels
