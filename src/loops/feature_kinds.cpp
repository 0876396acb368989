#include "loops/feature_kinds.h"

#include <map>
#include <opencv2/flann/miniflann.hpp>

#include "core/parallel.h"
#include "core/statistics.h"
#include "registration/fgr.h"
#include "registration/fpfh.h"
#include "registration/matching.h"

namespace reconstruct {
namespace {

Features describe_by_sift(const PlaceContent& place) { return place.sift; }

std::optional<Pose> align_by_sift(const Matches& matches, double voxel) {
  return align_by_ransac(matches, kInlierVoxels * voxel);
}

/// On a cloud that is coarser by that factor. The features grow fewer more slowly than its points.
template <int Coarseness>
Features describe_by_fpfh(const PlaceContent& place) {
  constexpr size_t kMaxFeatures = 1200 / Coarseness;
  const double voxel = Coarseness * place.surface.voxel;
  return fpfh_features(voxel_downsample(place.surface.cloud, voxel), voxel, kMaxFeatures);
}

template <int Coarseness>
std::optional<Pose> align_by_fpfh(const Matches& matches, double voxel) {
  return align_by_fgr(matches, Coarseness * kInlierVoxels * voxel);
}

constexpr int kTrees = 2;
constexpr int kNeighbours = 8;
constexpr int kLeavesToCheck = 32;
constexpr double kMinVotes = 4;

/// Lowe's ratio test: a vote counts only if its squared distance is under this share of the furthest
/// neighbour's.
constexpr float kDistinct = 0.6F;

cv::Mat as_mat(const Descriptors& descriptors) {
  return {static_cast<int>(descriptors.rows()), static_cast<int>(descriptors.cols()), CV_32F,
          const_cast<float*>(descriptors.data())};
}

/// The rows that the forest is built on, and the set that each comes from.
std::pair<cv::Mat, std::vector<int>> searched_rows(size_t sets, const Cache<Features>& features,
                                                   const std::function<bool(int)>& left_out) {
  constexpr size_t kMaxValues = size_t{32} << 20;
  std::vector<Descriptors> shares = parallel_map("describing places", sets, [&](size_t set) -> Descriptors {
    if (left_out && left_out(set)) return {};
    const auto own = features(set);
    std::vector<int> rows(own->points.size());
    std::iota(rows.begin(), rows.end(), 0);
    return own->descriptors(spread(rows, kMaxValues / sets / std::max<size_t>(own->descriptors.cols(), 1)),
                            Eigen::all);
  });
  cv::Mat all;
  std::vector<int> owners;
  for (size_t set = 0; set < sets; ++set) {
    if (shares[set].size() > 0) all.push_back(as_mat(std::exchange(shares[set], {})));
    owners.resize(all.rows, set);
  }
  return {all, owners};
}

}  // namespace

const FeatureKind kSiftFeatures{"sift", describe_by_sift, align_by_sift};
const FeatureKind kFpfhFeatures{"fpfh", describe_by_fpfh<1>, align_by_fpfh<1>};
const FeatureKind kCoarseFpfhFeatures{"fpfh", describe_by_fpfh<2>, align_by_fpfh<2>};

std::vector<std::vector<int>> shortlist_by_votes(size_t sets, const Cache<Features>& features, size_t count,
                                                 const std::function<bool(int, int)>& eligible,
                                                 const std::function<bool(int)>& asks) {
  cv::Mat all;
  std::vector<int> owners;
  std::tie(all, owners) = searched_rows(sets, features, asks);
  if (all.rows < kNeighbours) return std::vector<std::vector<int>>(sets);
  const cv::RNG callers_state = std::exchange(cv::theRNG(), cv::RNG(1));  // The forest draws from it.
  cv::flann::Index forest(all, cv::flann::KDTreeIndexParams(kTrees));
  cv::theRNG() = callers_state;

  return parallel_map(sets, [&](size_t set) {
    bool has_partner = false;
    for (size_t other = 0; other < sets && !has_partner; ++other) has_partner = eligible(set, other);
    if (!has_partner || (asks && !asks(set))) return std::vector<int>();
    const auto own = features(set);
    if (own->points.empty()) return std::vector<int>();
    cv::Mat_<int> neighbours;
    cv::Mat_<float> distances;
    forest.knnSearch(as_mat(own->descriptors), neighbours, distances, kNeighbours,
                     cv::flann::SearchParams(kLeavesToCheck));
    std::map<int, double> votes;
    for (int row = 0; row < neighbours.rows; ++row) {
      for (int k = 0; k < kNeighbours && distances(row, k) < kDistinct * distances(row, kNeighbours - 1);
           ++k) {
        const int owner = owners[neighbours(row, k)];
        if (!eligible(set, owner)) continue;
        votes[owner] += 1;
        break;
      }
    }
    std::vector<std::pair<double, int>> scored;
    for (const auto& [owner, total] : votes) {
      if (total >= kMinVotes) scored.emplace_back(total, owner);
    }
    return best_of(scored, count);
  });
}

}  // namespace reconstruct
