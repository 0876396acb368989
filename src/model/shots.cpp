#include "model/shots.h"

#include <queue>

#include "core/statistics.h"

namespace reconstruct {
namespace {

using LogColours = std::vector<Eigen::Array3f>;

float outlier_weight(const Eigen::Array3f& residual, float scale) {
  return 1 / (1 + residual.square().mean() / (scale * scale));
}

/// Fits log colour = cell's colour + frame's exposure by alternating least squares. A weak prior towards one
/// common exposure keeps a walk from a dim room into a bright one from leaving either of them black or white.
LogColours fit_exposures(const Survey& survey) {
  constexpr int kRounds = 40;
  constexpr float kPull = 0.03F;  // Of a frame's pixels.
  LogColours exposures(survey.frames.size(), Eigen::Array3f::Zero());
  LogColours cells(survey.cells, Eigen::Array3f::Zero());
  for (int round = 0; round < kRounds; ++round) {
    const float scale = std::max(0.1F, 100 * std::pow(0.5F, static_cast<float>(round)));
    const auto weight_of = [&](const CellObservation& seen, size_t frame) {
      return seen.colour_weight *
                 outlier_weight(seen.log_colour - cells[seen.cell] - exposures[frame], scale) +
             1e-12F;
    };
    std::vector<Eigen::Array4f> sums(survey.cells, Eigen::Array4f::Zero());
    for (size_t i = 0; i < exposures.size(); ++i) {
      for (const CellObservation& seen : survey.frames[i].observations)
        sums[seen.cell] +=
            weight_of(seen, i) * (Eigen::Array4f() << seen.log_colour - exposures[i], 1).finished();
    }
    for (size_t i = 0; i < cells.size(); ++i) cells[i] = sums[i].head<3>() / sums[i][3];
    for (size_t i = 0; i < exposures.size(); ++i) {
      Eigen::Array4f sum(0, 0, 0, kPull * std::pow(outlier_weight(exposures[i], 0.5F), 2));
      for (const CellObservation& seen : survey.frames[i].observations)
        sum += weight_of(seen, i) * (Eigen::Array4f() << seen.log_colour - cells[seen.cell], 1).finished();
      exposures[i] = sum.head<3>() / sum[3];
    }
  }
  return exposures;
}

Eigen::Array3f well_lit_mean(const LogColours& exposures) {
  constexpr float kWellLit = 0.4F;  // Below the bright frames, as a logarithm.
  std::vector<float> levels;
  for (const Eigen::Array3f& exposure : exposures) levels.push_back(exposure.mean());
  const float lowest = quantile(levels, 0.85) - kWellLit;
  Eigen::Array3f sum = Eigen::Array3f::Zero();
  float count = 0;
  for (const Eigen::Array3f& exposure : exposures) {
    if (exposure.mean() < lowest) continue;
    sum += exposure;
    ++count;
  }
  return sum / std::max(count, 1.0F);
}

}  // namespace

std::vector<Shot> level_exposures(const Survey& survey, const std::vector<FramePose>& poses) {
  constexpr double kHarmlessGain = 1.5;
  const LogColours exposures = fit_exposures(survey);
  const Eigen::Array3f common = well_lit_mean(exposures);
  std::vector<Shot> shots;
  for (size_t i = 0; i < exposures.size(); ++i) {
    const SurveyedFrame& surveyed = survey.frames[i];
    const Eigen::Vector3d gain = (common - exposures[i]).exp().cast<double>();
    const float lit = std::min({1.0, kHarmlessGain / gain.mean(), kHarmlessGain * gain.mean()});
    shots.push_back(
        {surveyed.frame, poses[surveyed.frame].world_from_camera, gain, surveyed.sharpness * lit});
  }
  return shots;
}

std::vector<Shot> choose_shots(const Survey& survey, const std::vector<Shot>& shots) {
  constexpr float kMinBenefit = 0.07F;  // Of a frame's pixels.
  // The weight of being a cell's best view, relative to being its second best.
  constexpr float kFirstSight = 8;
  std::vector<std::array<float, 2>> best(survey.cells);  // The two highest qualities so far.
  const auto benefit_of = [&](size_t i) {
    float benefit = 0;
    for (const CellObservation& seen : survey.frames[i].observations) {
      const auto gained = [&](float before) {
        return std::pow(std::max(0.0F, 1 - before / (shots[i].trust * seen.resolution)), 2);
      };
      benefit += seen.share * (kFirstSight * gained(best[seen.cell][0]) + gained(best[seen.cell][1]));
    }
    return benefit * shots[i].trust;
  };
  // Lazy greedy selection: a shot's benefit can only fall, so one that still leads after it is recomputed is
  // the best.
  std::priority_queue<std::pair<float, size_t>> queue;
  for (size_t i = 0; i < shots.size(); ++i) queue.emplace(benefit_of(i), i);
  std::vector<Shot> chosen;
  while (!queue.empty() && (chosen.empty() || queue.top().first > kMinBenefit)) {
    const auto [before, i] = queue.top();
    queue.pop();
    if (const float now = benefit_of(i); now < before) {
      queue.emplace(now, i);
      continue;
    }
    chosen.push_back(shots[i]);
    for (const CellObservation& seen : survey.frames[i].observations) {
      auto& [first, second] = best[seen.cell];
      second = std::max(second, shots[i].trust * seen.resolution);
      if (second > first) std::swap(first, second);
    }
  }
  std::sort(chosen.begin(), chosen.end(), [](const Shot& a, const Shot& b) { return a.frame < b.frame; });
  return chosen;
}

}  // namespace reconstruct
