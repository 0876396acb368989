#pragma once

#include <algorithm>
#include <numeric>

#include "core/detection.h"

namespace reconstruct {

/// A class, and the score with which one frame votes for it.
struct Vote {
  int label = kNoLabel;
  float score = 0;
};

/// Votes for the class of the smallest box that holds the pixel. Outside every box, it votes for no class
/// with a score of 1.
inline Vote vote_at(const std::vector<Detection>& detections, const Eigen::Vector2f& pixel) {
  const Detection* smallest = nullptr;
  for (const Detection& detection : detections) {
    if (detection.box.contains(pixel) &&
        (smallest == nullptr || detection.box.volume() < smallest->box.volume()))
      smallest = &detection;
  }
  return smallest == nullptr ? Vote{kNoLabel, 1} : Vote{smallest->label, smallest->score};
}

/// The votes for one surfel, landmark or voxel.
class VoteTally {
 public:
  void add(const Vote& vote) {
    const auto sum = std::ranges::find(sums_, vote.label, &std::pair<float, int>::second);
    if (sum == sums_.end()) {
      sums_.emplace_back(vote.score, vote.label);
    } else {
      sum->first += vote.score;
    }
  }

  void add(const VoteTally& other) {
    for (const auto& [score, label] : other.sums_) add({label, score});
  }

  float total() const {
    return std::accumulate(sums_.begin(), sums_.end(), 0.0F,
                           [](float sum, const auto& entry) { return sum + entry.first; });
  }
  float score_of(int label) const {
    const auto sum = std::ranges::find(sums_, label, &std::pair<float, int>::second);
    return sum == sums_.end() ? 0 : sum->first;
  }
  float runner_up_score() const {
    float best = 0;
    for (const int first = winner(); const auto& [score, label] : sums_)
      best = std::max(best, label == first ? 0 : score);
    return best;
  }

  float lead() const { return score_of(winner()) - runner_up_score(); }

  /// The summed score and the label of each class that has a vote.
  const std::vector<std::pair<float, int>>& sums() const { return sums_; }

  bool empty() const { return sums_.empty(); }
  int winner() const { return empty() ? kNoLabel : std::ranges::max_element(sums_)->second; }

 private:
  std::vector<std::pair<float, int>> sums_;
};

}  // namespace reconstruct
