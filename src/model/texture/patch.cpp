#include "model/texture/patch.h"

#include <Eigen/LU>

namespace reconstruct {
namespace {

constexpr int kPatchMargin = 6;
constexpr int kInner = kPatchSide - 2 * kPatchMargin;

template <int Side>
using Square = Eigen::Array<float, Side, Side>;

/// With mean 0 and a sum of squares of at most 1.
template <int Side>
Square<Side> standardised(Square<Side> values) {
  values -= values.mean();
  return values / std::sqrt(values.square().sum() + 1e-3F);
}

/// The best whole-texel shift at half the resolution. Among shifts that are about equally good, it takes the
/// shortest.
Eigen::Vector2f rough_shift(const Square<kPatchSide>& reference, const Square<kPatchSide>& other) {
  constexpr int kHalf = kPatchSide / 2;
  constexpr int kReach = kPatchMargin / 2;
  constexpr float kCostOfDistance = 0.004F;
  const auto halve = [](const Square<kPatchSide>& full) {
    Square<kHalf> half;
    for (int i = 0; i < half.size(); ++i)
      half(i % kHalf, i / kHalf) = full.block<2, 2>(2 * (i % kHalf), 2 * (i / kHalf)).sum();
    return half;
  };
  const Square<kInner / 2> wanted =
      standardised<kInner / 2>(halve(reference).block<kInner / 2, kInner / 2>(kReach, kReach));
  const Square<kHalf> searched = halve(other);
  Eigen::Vector2f best = Eigen::Vector2f::Zero();
  float best_score = -INFINITY;
  for (int y = -kReach; y <= kReach; ++y) {
    for (int x = -kReach; x <= kReach; ++x) {
      const auto window =
          standardised<kInner / 2>(searched.block<kInner / 2, kInner / 2>(kReach + x, kReach + y));
      if (const float score = (window * wanted).sum() - kCostOfDistance * (x * x + y * y);
          score > best_score) {
        best_score = score;
        best << 2 * x, 2 * y;
      }
    }
  }
  return best;
}

Square<kInner> window_at(const Square<kPatchSide>& patch, const Eigen::Vector2f& shift) {
  const Eigen::Array2f at = (shift.array() + kPatchMargin).max(0).min(2 * kPatchMargin - 0.01F);
  const Eigen::Array2i whole = at.cast<int>();
  const Eigen::Array2f part = at - whole.cast<float>();
  const auto block = [&](int x, int y) { return patch.block<kInner, kInner>(whole.x() + x, whole.y() + y); };
  return (1 - part.y()) * ((1 - part.x()) * block(0, 0) + part.x() * block(1, 0)) +
         part.y() * ((1 - part.x()) * block(0, 1) + part.x() * block(1, 1));
}

}  // namespace

std::optional<PatchShift> find_shift(const Patch& reference, const Patch& other) {
  constexpr int kSteps = 4;
  constexpr float kMinContrast = 2.5F;  // grey levels
  constexpr float kMinCorrelation = 0.7F;
  constexpr float kIndependentTexels = 25;  // Neighbours share their errors.
  constexpr float kBestSigma = 0.3F;        // texels: the surface is never quite the patch's plane
  const Square<kPatchSide> fixed = reference.cast<float>();
  const Square<kPatchSide> moving = other.cast<float>();
  const auto inner = [&](int x, int y) {
    return fixed.block<kInner, kInner>(kPatchMargin + x, kPatchMargin + y);
  };
  const float norm = std::sqrt((inner(0, 0) - inner(0, 0).mean()).square().sum());
  if (norm < kMinContrast * kInner) return std::nullopt;
  const Square<kInner> wanted = standardised<kInner>(inner(0, 0));
  Square<kInner> across = (inner(1, 0) - inner(-1, 0)) / (2 * norm);
  Square<kInner> down = (inner(0, 1) - inner(0, -1)) / (2 * norm);
  across -= across.mean();
  down -= down.mean();
  const float mixed = (across * down).sum();
  const Eigen::Matrix2f hessian =
      Eigen::Matrix2f{{across.square().sum(), mixed}, {mixed, down.square().sum()}} +
      1e-4F * Eigen::Matrix2f::Identity();

  Eigen::Vector2f shift = rough_shift(fixed, moving);
  Square<kInner> residual;
  for (int step = 0; step < kSteps; ++step) {
    residual = wanted - standardised<kInner>(window_at(moving, shift));
    shift += (hessian.inverse() * Eigen::Vector2f((across * residual).sum(), (down * residual).sum()))
                 .cwiseMax(-1)
                 .cwiseMin(1);
  }
  const float error = residual.square().sum();  // 2·(1 − correlation)
  if (error > 2 * (1 - kMinCorrelation) || shift.cwiseAbs().maxCoeff() > kPatchMargin) return std::nullopt;
  const Eigen::Matrix2f covariance = (error + 0.02F) / kIndependentTexels * hessian.inverse();
  return {{shift, (covariance + kBestSigma * kBestSigma * Eigen::Matrix2f::Identity()).inverse()}};
}

float gradient_energy(const Patch& patch) {
  constexpr int kPairs = kPatchSide - 1;
  const Square<kPatchSide> grey = patch.cast<float>();
  return ((grey.topRows<kPairs>() - grey.bottomRows<kPairs>()).square().mean() +
          (grey.leftCols<kPairs>() - grey.rightCols<kPairs>()).square().mean()) /
         2;
}

}  // namespace reconstruct
