#include "registration/colour_term.h"

namespace reconstruct {

std::optional<ColourSample> sample_colour(const IndexedCloud& cloud, const Eigen::Vector3f& point) {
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
  float total = 0;
  ColourSample sample{Eigen::Vector3f::Zero(), Eigen::Matrix3f::Zero()};
  for (size_t k = 0; k < kNeighbours; ++k) {
    total += weights[k] - weights.back();
    sample.colour += (weights[k] - weights.back()) * cloud.cloud.colours[neighbours[k].index];
  }
  if (total < 1e-4F) return std::nullopt;
  sample.colour /= total;
  for (size_t k = 0; k < kNeighbours; ++k) {
    sample.gradient += (cloud.cloud.colours[neighbours[k].index] - sample.colour) *
                       (slopes[k] - slopes.back()).transpose() / total;
  }
  return sample;
}

ExtraTerm colour_term(const IndexedCloud& source, const IndexedCloud& target) {
  return [&source, &target](const std::vector<Correspondence>& pairs) {
    std::vector<Residual> residuals;
    Eigen::Vector3f sum = Eigen::Vector3f::Zero();
    for (const Correspondence& pair : pairs) {
      const std::optional<ColourSample> sample = sample_colour(target, pair.point);
      if (!sample) continue;
      const Eigen::Vector3f difference = sample->colour - source.cloud.colours[pair.source];
      const Eigen::Vector3f& normal = target.cloud.normals[pair.target];
      const Eigen::Matrix3f along_surface = sample->gradient - sample->gradient * normal * normal.transpose();
      for (int channel = 0; channel < 3; ++channel)
        residuals.push_back({pair.point, along_surface.row(channel), difference[channel]});
      sum += difference;
    }
    for (size_t i = 0; i < residuals.size(); ++i) residuals[i].value -= 3 * sum[i % 3] / residuals.size();

    // The three channels mostly say the same thing, so together they count as one residual.
    NormalEquations system;
    system.add(robust_system(residuals, robust_scale(residuals, 0.01)), 1.0 / 3);
    return system;
  };
}

}  // namespace reconstruct
