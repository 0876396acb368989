#pragma once

#include "core/se3.h"

// The levels by which every stage judges a fit. A sample agrees with a surface when it lies within the
// measured noise of it; see Fit and CloudFit for the shares.
namespace reconstruct {

/// Agreement. A robust estimate breaks down at half, so a pose with less says nothing.
inline constexpr double kMajority = 0.5;
/// Agreement that leaves no doubt. Outlines and things that move may take a tenth of a view.
inline constexpr double kConsensus = 0.9;
/// The same for two scans, each of which has its own tenth.
inline constexpr double kConsensusOfBoth = kConsensus * kConsensus;

/// Overlap. Less than that tenth may consist of outliers alone.
inline constexpr double kLeastOverlap = 1 - kConsensus;
/// Overlap: half the width and half the height of a view, which is too much to agree by chance.
inline constexpr double kAmpleOverlap = 0.25;

/// Correlation. At the first, one image explains two thirds of the other's variance, and at the second a
/// quarter.
inline constexpr double kSameLook = 0.8;
inline constexpr double kRelatedLook = 0.5;

/// Beyond this angle, two photographs of one surface look too different to be compared.
inline constexpr double kMaxViewAngle = 50 * kDegree;
/// In voxels. Poses that loops have corrected are better than this, so a registration that ends further from
/// them has slid.
inline constexpr double kMaxSlide = 2;

/// So many samples give a share to 1%, and so many pairs of frames a mean to a fifth of their scatter.
inline constexpr int kProbeSamples = 2500;
inline constexpr size_t kProbePairs = 24;
/// Pixels of the images on which poses are probed, and of those on which whole regions are compared.
inline constexpr int kProbePixels = 40000;
inline constexpr int kRegionPixels = 8000;

}  // namespace reconstruct
