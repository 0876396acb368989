#include "calibration/vignette.h"

#include <Eigen/Cholesky>

#include "calibration/frame_pairs.h"
#include "calibration/mover_evidence.h"
#include "calibration/probes.h"
#include "core/log.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

Eigen::Vector2d radial_basis(const Camera& camera, double u, double v) {
  const double squared = (std::pow(u - camera.width / 2.0, 2) + std::pow(v - camera.height / 2.0, 2)) /
                         (std::pow(camera.width / 2.0, 2) + std::pow(camera.height / 2.0, 2));
  return {squared, squared * squared};
}

/// One point in two frames. Its log_ratio is the change of exposure, plus basis·(a, b).
struct BrightnessRatio {
  Eigen::Vector2d basis;
  double log_ratio = 0;
};
using BrightnessRatios = std::vector<BrightnessRatio>;

/// An even patch that is neither black nor saturated reads the same when the pose is a little wrong.
bool is_even(const CoarseFrame& frame, const cv::Point& at) {
  constexpr float kBlack = 15;
  constexpr float kSaturated = 245;
  constexpr float kMaxContrast = 1.3F;
  return frame.darkest(at) > kBlack &&
         frame.brightest(at) < std::min(kSaturated, kMaxContrast * frame.darkest(at));
}

BrightnessRatios ratios_of(const Frames& frames, const FramePair& pair) {
  const CoarseFrame source(frames, pair.source);
  const CoarseFrame target(frames, pair.target);
  const cv::Mat1b same_surface = motion_evidence(source, target, pair.target_from_source).same_surface;
  const Camera& camera = source.images.depth.camera;
  BrightnessRatios ratios;
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      if (same_surface(y, x) == 0 || !is_even(source, {x, y})) continue;
      const Eigen::Vector3f point =
          pair.target_from_source.cast<float>() * *source.images.depth.point_at(x, y);
      const auto at = kernels::scalar::project(camera, {point.x(), point.y(), point.z()});
      const cv::Point there(cvRound(at.u), cvRound(at.v));
      if (!at.inside || !is_even(target, there)) continue;
      ratios.push_back(
          {radial_basis(camera, there.x, there.y) - radial_basis(camera, x, y),
           std::log(target.images.intensity.row(there.y)[there.x] / source.images.intensity.row(y)[x])});
    }
  }
  return ratios;
}

/// About the median, which is the change of exposure.
std::vector<double> residuals_of(const BrightnessRatios& ratios, const Eigen::Vector2d& terms) {
  std::vector<double> residuals;
  for (const auto& [basis, log_ratio] : ratios) residuals.push_back(log_ratio - basis.dot(terms));
  const double exposure = median(residuals);
  for (double& residual : residuals) residual -= exposure;
  return residuals;
}

/// The median size of the residuals. It is kept above the rounding of a middle grey.
double spread_of(std::vector<double> residuals) {
  for (double& residual : residuals) residual = std::abs(residual);
  return median(std::move(residuals)) + 0.005;
}

/// Least squares with Cauchy weights on the pairs `first`, `first + step`, ..., each with its own exposure.
Eigen::Vector2d fit_radial_terms(const std::vector<BrightnessRatios>& pairs, size_t first, size_t step) {
  constexpr int kIterations = 6;
  Eigen::Vector2d terms = Eigen::Vector2d::Zero();
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    Eigen::Matrix2d hessian = Eigen::Matrix2d::Identity();  // A prior of σ = 1.
    Eigen::Vector2d gradient = -terms;
    for (size_t pair = first; pair < pairs.size(); pair += step) {
      const std::vector<double> residuals = residuals_of(pairs[pair], terms);
      const double scale = 2 * spread_of(residuals);
      Eigen::Matrix4d moments = Eigen::Matrix4d::Zero();
      for (size_t i = 0; i < residuals.size(); ++i) {
        const Eigen::Vector4d row(pairs[pair][i].basis.x(), pairs[pair][i].basis.y(), residuals[i], 1);
        moments += row * row.transpose() / (scale * scale + residuals[i] * residuals[i]);
      }
      moments -=
          Eigen::Matrix4d(moments.col(3) * moments.row(3) / moments(3, 3));  // Eliminates the exposure.
      hessian += moments.topLeftCorner<2, 2>();
      gradient += moments.block<2, 1>(0, 2);
    }
    terms += hessian.ldlt().solve(gradient);
  }
  return terms;
}

}  // namespace

Vignette fit_vignette(const Frames& frames, const std::vector<FramePose>& path) {
  constexpr size_t kMinRatios = 200;
  // A frame moves about a tenth of the view from its keyframe. Over that distance, a fainter vignette changes
  // a middle grey by less than three levels, which is the noise of an ordinary camera.
  constexpr float kFaint = 0.12F;
  const std::vector<FramePair> chosen = choose_pairs(frames, path, kProbePairs);
  std::vector<BrightnessRatios> pairs =
      parallel_map(chosen.size(), [&](size_t i) { return ratios_of(frames, chosen[i]); });
  std::erase_if(pairs, [](const BrightnessRatios& ratios) { return ratios.size() < kMinRatios; });
  const std::array halves{fit_radial_terms(pairs, 0, 2), fit_radial_terms(pairs, 1, 2)};
  const Gain gain = gain_from(map_in_turn(pairs.size(), [&](size_t i) {
    return std::log(spread_of(residuals_of(pairs[i], Eigen::Vector2d::Zero())) /
                    spread_of(residuals_of(pairs[i], halves[1 - i % 2])));
  }));
  log::debug("  a vignette of {:.2f}, {:.2f}: gains {:.2f} ± {:.2f}", halves[0].x(), halves[0].y(), gain.mean,
             gain.error);

  const Eigen::Vector2f terms = fit_radial_terms(pairs, 0, 1).cast<float>();
  return gain.is_clear() && std::abs(terms.sum()) > kFaint ? Vignette{terms.x(), terms.y()} : Vignette{};
}

Image<float> levelling_gains(const Vignette& vignette, const Camera& camera) {
  const Eigen::Vector2d terms(vignette[0], vignette[1]);
  const Eigen::Vector2d middle_ring = radial_basis(camera, camera.width / 2.0, 0);
  Image<float> gains(camera.width, camera.height);
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x)
      gains.row(y)[x] = std::exp(terms.dot(middle_ring - radial_basis(camera, x, y)));
  }
  return gains;
}

}  // namespace reconstruct
