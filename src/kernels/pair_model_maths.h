#pragma once

#include "kernels/scalar.h"

// What one pass over the samples says of a pair of images, besides their pose.
namespace reconstruct::kernels {

struct IntensityMoments {
  double source_mean;
  double target_mean;
  double source_deviation;
  double target_deviation;
  double correlation;
};

RECONSTRUCT_KERNEL IntensityMoments intensity_moments(const AlignmentSums& sums) {
  const double each = sums[kTextured] > 0 ? 1.0 / sums[kTextured] : 0;
  const double source = each * sums[kSource];
  const double target = each * sums[kTarget];
  // One grey level of noise keeps the ratios finite on blank images.
  const double of_source = sqrt(fmax(each * sums[kSourceSquared] - source * source, 1.0));
  const double of_target = sqrt(fmax(each * sums[kTargetSquared] - target * target, 1.0));
  return {source, target, of_source, of_target,
          (each * sums[kSourceTarget] - source * target) / (of_source * of_target)};
}

/// Each term is weighed by the spread of its own residuals, so the better signal leads: depth on rendered
/// data, colour on a distant wall. Gain and bias match the two images' means and deviations.
RECONSTRUCT_KERNEL PairModel estimate_model(const AlignmentSums& sums, PairModel model) {
  constexpr double kSigmaPerClippedMean = 1.28;  // For a normal distribution clipped at 2σ.
  constexpr double kMinDepthSpread = 0.003;      // Of the noise model: keeps weights finite on exact depth.
  constexpr double kMinIntensitySpread = 1;      // grey levels: the quantisation
  // Exposure changes by less than this between two frames, so a larger ratio comes from a wrong pose.
  constexpr double kMinGain = 0.4;
  constexpr double kMaxGain = 2.5;
  constexpr float kMinCount = 30;  // samples: fewer give no usable spread
  if (sums[kMatched] >= kMinCount) {
    model.depth_spread =
        fmax(model.depth_spread * kSigmaPerClippedMean * sums[kDepthError] / sums[kMatched], kMinDepthSpread);
  }
  if (sums[kTextured] >= kMinCount) {
    const IntensityMoments moments = intensity_moments(sums);
    model.intensity_spread =
        fmax(kSigmaPerClippedMean * sums[kIntensityError] / sums[kTextured], kMinIntensitySpread);
    model.gain = fmin(fmax(moments.target_deviation / moments.source_deviation, kMinGain), kMaxGain);
    model.bias = moments.target_mean - model.gain * moments.source_mean;
  }
  return model;
}

}  // namespace reconstruct::kernels
