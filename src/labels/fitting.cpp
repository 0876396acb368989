#include "labels/fitting.h"

#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr double kSemanticCell = 0.1;  // scene depths
constexpr int kBlocksPerCell = 4;      // Along an edge. A cell learns from one more block on every side.
constexpr int kHalvings = 2;           // From a block to a voxel.

using LabelVoxels = std::vector<std::pair<Cell, const PooledLabels*>>;

std::map<Cell, LabelVoxels> grouped(const LabelVoxels& voxels, int halvings) {
  std::map<Cell, LabelVoxels> groups;
  for (const auto& voxel : voxels) {
    const auto [x, y, z] = voxel.first;
    groups[{x >> halvings, y >> halvings, z >> halvings}].push_back(voxel);
  }
  return groups;
}

/// Pools the voxels into training samples: one for a cube with a single class, and more where classes meet.
/// This keeps the training set small.
void pool_samples(const LabelVoxels& voxels, int halvings, std::vector<PooledLabels>& samples) {
  constexpr float kStray = 0.001F;  // The share of a second class that does not count as a border.
  PooledLabels all{.side = voxels.front().second->side * (1 << halvings)};
  for (const auto& [cell, voxel] : voxels) {
    all.sum += voxel->sum;
    all.tally.add(voxel->tally);
  }
  if (halvings == 0 || all.tally.runner_up_score() < kStray * all.tally.total())
    return samples.push_back(all);
  for (const auto& [cell, part] : grouped(voxels, halvings - 1)) pool_samples(part, halvings - 1, samples);
}

/// Narrow kernels draw the borders, and wide ones fill what lies between.
std::vector<RelevanceVector> candidates_for(const std::vector<const PooledLabels*>& samples,
                                            float cell_size) {
  std::vector<RelevanceVector> candidates;
  for (const auto& [width, count] : {std::pair(0.5F, 160), {1.0F, 80}}) {
    for (const PooledLabels* sample : spread(samples, count))
      candidates.push_back({sample->centre(), width * cell_size});
  }
  return candidates;
}

std::vector<RelevanceMachine> fit_cell(const std::vector<const PooledLabels*>& samples, float cell_size) {
  // Neighbouring labels share their errors, so a sample counts as at most this many.
  constexpr float kMostCounted = 10;
  Points points;
  Eigen::VectorXd counts(samples.size());
  std::vector<int> labels;
  for (const PooledLabels* sample : samples) {
    counts[points.size()] = std::min(sample->tally.total(), kMostCounted);
    points.push_back(sample->centre());
    if (sample->tally.winner() != kNoLabel) labels.push_back(sample->tally.winner());
  }
  sort_and_drop_repeats(labels);
  if (labels.empty()) return {};
  const RelevanceProblem problem(points, counts, candidates_for(samples, cell_size));
  std::vector<RelevanceMachine> machines;
  for (const int label : labels) {
    Eigen::VectorXd shares(samples.size());
    for (size_t i = 0; i < samples.size(); ++i)
      shares[i] = samples[i]->tally.score_of(label) / samples[i]->tally.total();
    machines.push_back(problem.fit(label, shares));
  }
  return machines;
}

std::vector<const PooledLabels*> samples_around(const Cell& cell,
                                                const std::map<Cell, std::vector<PooledLabels>>& blocks) {
  constexpr int kSide = kBlocksPerCell + 2;
  std::vector<const PooledLabels*> samples;
  for (int i = 0; i < kSide * kSide * kSide; ++i) {
    Cell block{i / (kSide * kSide), i / kSide % kSide, i % kSide};
    for (int axis = 0; axis < 3; ++axis) block[axis] += kBlocksPerCell * cell[axis] - 1;
    if (const auto found = blocks.find(block); found != blocks.end()) {
      for (const PooledLabels& sample : found->second) samples.push_back(&sample);
    }
  }
  return samples;
}

}  // namespace

std::vector<float> trust_in(const std::vector<VoteTally>& tallies) {
  constexpr float kClearLead = 5;
  constexpr float kLeastTrust = 0.002F;
  std::vector<float> leads;
  for (const VoteTally& tally : tallies) {
    if (tally.total() > 0) leads.push_back(tally.lead());
  }
  const float clear = std::clamp(median(leads), kLeastTrust, kClearLead);  // Few frames may have labels.
  std::vector<float> trust;
  for (const VoteTally& tally : tallies)
    trust.push_back(tally.total() > 0 ? std::clamp(std::pow(tally.lead() / clear, 3.0F), kLeastTrust, 1.0F)
                                      : 0);
  return trust;
}

SemanticFit::SemanticFit(double scene_depth) : cell_size_(kSemanticCell * scene_depth) {}

void SemanticFit::add(const Eigen::Vector3f& point, int label, float trust) {
  if (trust <= 0) return;
  const float side = cell_size_ / (kBlocksPerCell << kHalvings);
  PooledLabels& voxel = voxels_[cell_of(point.x(), point.y(), point.z(), 1 / side)];
  voxel.sum += trust * point;
  voxel.tally.add({label, trust});
  voxel.side = side;
}

SemanticMap SemanticFit::fit(std::map<int, std::string> classes) const {
  SemanticMap map{cell_size_, std::move(classes)};
  LabelVoxels voxels;
  for (const auto& [cell, voxel] : voxels_) {
    voxels.emplace_back(cell, &voxel);
    for (const auto& [reached, weight] : map.cells_at(voxel.centre())) map.cells.try_emplace(reached);
  }
  std::ranges::sort(voxels);
  std::map<Cell, std::vector<PooledLabels>> blocks;
  for (const auto& [block, own] : grouped(voxels, kHalvings)) pool_samples(own, kHalvings, blocks[block]);

  std::vector<decltype(map.cells)::value_type*> cells;
  for (auto& entry : map.cells) cells.push_back(&entry);
  parallel_for("semantic map", cells.size(), [&](size_t i) {
    cells[i]->second = fit_cell(samples_around(cells[i]->first, blocks), cell_size_);
  });
  std::erase_if(map.cells, [](const auto& entry) { return entry.second.empty(); });
  return map;
}

}  // namespace reconstruct
