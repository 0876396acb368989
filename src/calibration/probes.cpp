#include "calibration/probes.h"

#include "core/parallel.h"
#include "core/statistics.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// The mean logarithm of the factor between an error of depth and the distance from the surface that it
/// makes. A reading that slants all surfaces, as too long a focal length does, must not gain by that.
double mean_log_slant(const Samples& samples) {
  const kernels::SampleArrays all = samples.arrays();
  return mean(map_in_turn(all.count, [&](size_t i) {
    double along_normal = 0;
    for (int axis = 0; axis < 3; ++axis) along_normal += all.normal[axis][i] * all.position[axis][i];
    return std::log(std::abs(along_normal) / all.position[2][i]);
  }));
}

/// A Gaussian residual with its spread estimated costs the logarithm of that spread. Depth adds that of its
/// errors along the rays, and colour that of what a gain and a bias leave, on a level so coarse that blur
/// does not change it. Samples that land on no matching surface add a fixed price.
double misfit_of(const View& source, const Pyramid& target, const Alignment& found) {
  constexpr int kSettlingPasses = 4;
  constexpr double kExactDepth = 0.02;  // Of the noise model. Below it, residuals are only rounding.
  constexpr double kExactColour = 0.01;
  constexpr double kOutlierPrice = 3;
  PairSystem system;
  for (int pass = 0; pass < kSettlingPasses; ++pass)
    system = linearise_pair(source, target, 0, found.world_from_target.inverse(), system.model);
  const double unexplained =
      found.fit.has_texture() ? 1 - std::pow(std::max(found.fit.correlation, 0.0), 2) : 0;
  return std::log(system.model.depth_spread / std::exp(mean_log_slant(source.samples.front())) +
                  kExactDepth) +
         std::log(unexplained + kExactColour) / 2 + kOutlierPrice * (1 - system.fit.agreement);
}

std::vector<Probe> align_stretch(const std::vector<int>& frames, const std::function<Pyramid(int)>& load,
                                 const std::vector<Probe>& rival) {
  const AlignmentOptions options;
  const View source(load(frames.front()), kProbeSamples);
  std::vector<Probe> probes(frames.size() - 1);
  Pose last = Pose::Identity();
  for (size_t i = 0; i < probes.size() && source.samples.back().size() > 0; ++i) {
    const Pyramid target = load(frames[i + 1]);
    // Each frame is twice as far on as the last, so at constant velocity the motion is the last one twice.
    Alignment found = align(source, target, last * last, options);
    if (i > 0 && !found.beyond_doubt()) found = better_of(found, align(source, target, last, options));
    if (!rival.empty() && std::isfinite(rival[i].misfit))
      found = better_of(found, align(source, target, rival[i].first_from_frame, options));
    if (found.fit.in_view < kAmpleOverlap || !found.credible()) break;
    last = found.world_from_target;
    probes[i] = {misfit_of(source, target, found),
                 displacement(last, source.centre.norm()) / source.centre.norm(), last, found.beyond_doubt()};
  }
  return probes;
}

}  // namespace

std::vector<std::vector<int>> probe_stretches(int frames) {
  constexpr int kStretches = 8;
  const int length = std::min(16, frames / 3);
  std::vector<std::vector<int>> stretches;
  for (int i = 0; length > 0 && i < std::min(kStretches, frames - length); ++i) {
    const int first = (2 * i + 1) * (frames - length) / (2 * std::min(kStretches, frames - length));
    std::vector<int>& stretch = stretches.emplace_back(1, first);
    for (int gap = 1; gap <= length; gap *= 2) stretch.push_back(first + gap);
  }
  return stretches;
}

Probes align_probes(const std::vector<std::vector<int>>& stretches, const std::function<Pyramid(int)>& load,
                    const Probes& rival) {
  return parallel_map(stretches.size(), [&](size_t i) {
    return align_stretch(stretches[i], load, rival.empty() ? std::vector<Probe>() : rival[i]);
  });
}

Gain gain_over(const Probes& rival, const Probes& own) {
  constexpr double kMinMotion = 0.03;  // Scene depths. Any reading explains two frames from one spot.
  constexpr double kMostPerPair = 1;   // So that one pair which failed by chance does not decide.
  std::vector<double> gains;
  for (size_t stretch = 0; stretch < own.size(); ++stretch) {
    std::vector<double> of_pairs;
    for (size_t i = 0; i < own[stretch].size(); ++i) {
      const Probe& before = rival[stretch][i];
      const Probe& after = own[stretch][i];
      // Where the rival found no pose, a doubtful one may be false, and is no gain.
      if (std::isinf(before.misfit) && !after.is_beyond_doubt) continue;
      if (std::max(before.motion, after.motion) > kMinMotion)
        of_pairs.push_back(std::clamp(before.misfit - after.misfit, -kMostPerPair, kMostPerPair));
    }
    if (!of_pairs.empty()) gains.push_back(mean(of_pairs));
  }
  return gain_from(std::move(gains));
}

Gain gain_from(std::vector<double> gains) {
  if (gains.size() < 3) return {};
  const double average = mean(gains);
  for (double& gain : gains) gain -= average;
  // A spread that is estimated from few values is itself unsure. This factor is close to Student's t over the
  // normal distribution, at three standard errors.
  const double widening = 1 + 2.5 / (gains.size() - 2);
  return {average, widening * root_mean_square(gains) / std::sqrt(gains.size() - 1)};
}

}  // namespace reconstruct
