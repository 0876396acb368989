#include "labels/semantic_map.h"

#include "core/detection.h"
#include "core/parallel.h"

namespace reconstruct {
namespace {

constexpr size_t kPointsPerTask = 4096;

int likeliest(const std::map<int, float>& probabilities) {
  std::pair<float, int> best{1, kNoLabel};
  for (const auto& [label, probability] : probabilities) best.first -= probability;
  for (const auto& [label, probability] : probabilities) best = std::max(best, {probability, label});
  return best.second;
}

}  // namespace

std::vector<std::pair<Cell, float>> SemanticMap::cells_at(const Eigen::Vector3f& point) const {
  constexpr float kFurthest = 1e9;  // cells: their numbers must fit
  const Eigen::Array3f at = point / cell_size;
  if (!(at.abs() < kFurthest).all()) return {};
  const Eigen::Array3f corner = at.round();
  const Eigen::Array3f beyond = ((at - corner) / (2 * kBlend) + 0.5F).max(0).min(1);
  std::vector<std::pair<Cell, float>> found;
  for (int i = 0; i < 8; ++i) {
    Cell cell{};
    float weight = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const bool is_below = (i >> axis) % 2 == 1;
      cell[axis] = static_cast<int32_t>(corner[axis]) - (is_below ? 1 : 0);
      weight *= is_below ? 1 - beyond[axis] : beyond[axis];
    }
    if (weight > 0) found.emplace_back(cell, weight);
  }
  return found;
}

std::map<int, float> SemanticMap::probabilities_at(const Eigen::Vector3f& point) const {
  std::map<int, float> probabilities;
  for (const auto& [cell, weight] : cells_at(point)) {
    const auto own = cells.find(cell);
    if (own == cells.end()) continue;
    for (const RelevanceMachine& machine : own->second)
      probabilities[machine.label] += weight * machine.probability_at(point);
  }
  // Each class is fitted on its own, so the probabilities may sum to more than 1.
  float sum = 0;
  for (const auto& [label, probability] : probabilities) sum += probability;
  for (auto& [label, probability] : probabilities) probability /= std::max(sum, 1.0F);
  return probabilities;
}

std::vector<int> SemanticMap::labels_at(const Points& points) const {
  std::vector<int> labels(points.size());
  parallel_ranges(points.size(), kPointsPerTask, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) labels[i] = likeliest(probabilities_at(points[i]));
  });
  return labels;
}

Descriptors SemanticMap::probabilities_at(const Points& points) const {
  std::map<int, int> columns;
  for (const auto& [label, name] : classes) columns.emplace(label, columns.size());
  Descriptors table = Descriptors::Zero(points.size(), classes.size());
  parallel_ranges(points.size(), kPointsPerTask, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      for (const auto& [label, probability] : probabilities_at(points[i]))
        table(i, columns.at(label)) = probability;
    }
  });
  return table;
}

}  // namespace reconstruct
