#include "registration/appearance_term.h"

namespace reconstruct {
namespace {

/// The channels are correlated, so together they count as `weight` residuals. `floor` is a lower bound on
/// their noise.
ExtraTerm appearance_term(const Appearance& of_source, const IndexedCloud& target,
                          const Appearance& of_target, double floor, double weight) {
  return [=, &target](const std::vector<Correspondence>& pairs) {
    const std::vector<Residual> residuals = appearance_residuals(pairs, of_source, target, of_target);
    NormalEquations system;
    system.add(robust_system(residuals, robust_scale(residuals, floor)), weight / of_source.cols());
    return system;
  };
}

}  // namespace

Appearance colours_of(const Cloud& cloud) {
  return {reinterpret_cast<const float*>(cloud.colours.data()), std::ssize(cloud.colours), 3};
}

Appearance descriptors_of(const Cloud& cloud) {
  return {cloud.descriptors.data(), cloud.descriptors.rows(), cloud.descriptors.cols()};
}

std::optional<AppearanceSample> sample_appearance(const IndexedCloud& cloud, const Appearance& appearance,
                                                  const Eigen::Vector3f& point) {
  constexpr size_t kNeighbours = 7;
  const std::vector<Neighbour> neighbours = cloud.index.nearest(point, kNeighbours + 1);
  if (neighbours.size() <= kNeighbours) return std::nullopt;

  const auto voxel = static_cast<float>(cloud.voxel);
  std::array<float, kNeighbours + 1> weights{};
  std::array<Eigen::Vector3f, kNeighbours + 1> slopes;
  for (size_t k = 0; k <= kNeighbours; ++k) {
    weights[k] = 1 / (1 + std::sqrt(neighbours[k].squared_distance) / voxel);
    slopes[k] =
        -weights[k] * weights[k] / voxel * (point - cloud.cloud.points[neighbours[k].index]).normalized();
  }

  const auto value_of = [&](size_t k) { return appearance.row(neighbours[k].index).transpose(); };
  float total = 0;
  AppearanceSample sample{Eigen::VectorXf::Zero(appearance.cols()),
                          Eigen::MatrixX3f::Zero(appearance.cols(), 3)};
  for (size_t k = 0; k < kNeighbours; ++k) {
    total += weights[k] - weights.back();
    sample.value += (weights[k] - weights.back()) * value_of(k);
  }
  if (total < 1e-4F || sample.value.hasNaN()) return std::nullopt;
  sample.value /= total;
  for (size_t k = 0; k < kNeighbours; ++k) {
    for (int axis = 0; axis < 3; ++axis)
      sample.gradient.col(axis) += (value_of(k) - sample.value) * (slopes[k] - slopes.back())[axis] / total;
  }
  return sample;
}

std::vector<Residual> appearance_residuals(const std::vector<Correspondence>& pairs,
                                           const Appearance& of_source, const IndexedCloud& target,
                                           const Appearance& of_target) {
  const int channels = of_source.cols();
  std::vector<Residual> residuals;
  Eigen::VectorXf sum = Eigen::VectorXf::Zero(channels);
  for (const Correspondence& pair : pairs) {
    const std::optional<AppearanceSample> sample = sample_appearance(target, of_target, pair.point);
    if (!sample || of_source.row(pair.source).hasNaN()) continue;
    const Eigen::Vector3f& normal = target.cloud.normals[pair.target];
    for (int channel = 0; channel < channels; ++channel) {
      const Eigen::Vector3f slope = sample->gradient.row(channel);
      residuals.push_back({pair.point, slope - slope.dot(normal) * normal,
                           sample->value[channel] - of_source(pair.source, channel), pair.weight});
      sum[channel] += residuals.back().value;
    }
  }
  for (size_t i = 0; i < residuals.size(); ++i)
    residuals[i].value -= channels * sum[i % channels] / residuals.size();
  return residuals;
}

ExtraTerm colour_term(const IndexedCloud& source, const IndexedCloud& target) {
  constexpr double kMinNoise = 0.01;  // Of the full range: about 2.5 grey levels.
  return appearance_term(colours_of(source.cloud), target, colours_of(target.cloud), kMinNoise, 1);
}

ExtraTerm descriptor_term(const IndexedCloud& source, const IndexedCloud& target) {
  // It is far above 1 because a real sensor bends whole surfaces, so geometric residuals are strongly
  // correlated.
  constexpr double kWeight = 16;
  constexpr double kMinNoise = 0.01;  // Of the mean size of a channel.
  const auto values = source.cloud.descriptors.array();
  const double size = values.isNaN().select(0, values.abs()).sum() / std::max<double>(values.size(), 1);
  return appearance_term(descriptors_of(source.cloud), target, descriptors_of(target.cloud),
                         kMinNoise * size + 1e-12, kWeight);
}

}  // namespace reconstruct
