#include "methods/equivariant/registration.h"

#include <random>

#include "core/parallel.h"
#include "core/statistics.h"
#include "methods/equivariant/kernel.h"
#include "registration/register.h"

namespace reconstruct {
namespace {

constexpr size_t kEncodedPoints = 1024;
constexpr size_t kFewestPoints = 32;
constexpr double kWidestLength = 1;
constexpr int kWideSteps = 30;

/// Even over the surface, and in random order, so that the first few stand for all.
Points drawn_points(const Points& all, const Eigen::Vector3d& centre, double scale) {
  constexpr double kVoxel = 0.05;  // Of the scale.
  Points points = all.size() > kEncodedPoints ? voxel_downsample({all}, kVoxel * scale).points : all;
  std::minstd_rand random;
  for (size_t i = 1; i < points.size(); ++i) std::swap(points[i], points[random() % (i + 1)]);
  points.resize(std::min(points.size(), kEncodedPoints));
  for (Eigen::Vector3f& point : points) point = ((point.cast<double>() - centre) / scale).cast<float>();
  return points;
}

bool can_be_encoded(const Points& points) {
  return points.size() >= kFewestPoints && spread_radius(points) > 0;
}

Features describe_by_invariants(const PlaceContent& place) {
  constexpr double kScale = 24;  // voxels: a submap's usual spread
  constexpr int kVoters = 400;
  const Points& points = place.surface.cloud.points;
  if (!can_be_encoded(points)) return {};
  return invariant_features(
      VectorEncoder()(drawn_points(points, centroid(points), kScale * place.surface.voxel)).first(kVoters));
}

std::optional<Pose> align_by_vectors(const PlaceContent& source, const PlaceContent& target) {
  const Points& from = source.surface.cloud.points;
  const Points& to = target.surface.cloud.points;
  if (!can_be_encoded(from) || !can_be_encoded(to)) return std::nullopt;
  return EncodedPair(from, to, VectorEncoder()).search().front();
}

}  // namespace

const FeatureKind kEquivariantFeatures{"equivariant", describe_by_invariants, nullptr, align_by_vectors};

EncodedPair::EncodedPair(const Points& source, const Points& target, const VectorEncoder& encoder)
    : scale_((spread_radius(source) + spread_radius(target)) / 2),
      source_centre_(centroid(source)),
      target_centre_(centroid(target)) {
  parallel_for(2, [&](size_t i) {
    (i == 0 ? source_ : target_) =
        encoder(drawn_points(i == 0 ? source : target, i == 0 ? source_centre_ : target_centre_, scale_));
  });
}

void EncodedPair::drop_vectors() {
  for (VectorCloud* cloud : {&source_, &target_}) cloud->vectors = Eigen::MatrixXf::Zero(cloud->size(), 3);
}

Pose EncodedPair::as_given(Pose scaled) const {
  scaled.translation() *= scale_;
  return Eigen::Translation3d(target_centre_) * scaled * Eigen::Translation3d(-source_centre_);
}

Pose EncodedPair::climb_from(const Pose& start, double widest, int steps) const {
  constexpr int kWhileWide = 384;  // points
  constexpr int kFinalSteps = 4;
  const Pose near =
      climb_vector_correlation(source_.first(kWhileWide), target_.first(kWhileWide), start, widest, steps);
  return climb_vector_correlation(source_, target_, near, kFinestLength, kFinalSteps);
}

Pose EncodedPair::climb() const { return as_given(climb_from(Pose::Identity(), kWidestLength, kWideSteps)); }

std::vector<Pose> EncodedPair::starts_from_matches() const {
  constexpr size_t kStarts = 4;
  constexpr double kRoughly = 0.3;  // Of the scale: one match gives a rough rotation.
  const Descriptors likeness =
      invariant_features(source_).descriptors * invariant_features(target_).descriptors.transpose();
  Matches matches{source_.points.transpose().cast<double>(), Eigen::Matrix3Xd(3, source_.size())};
  std::vector<Pose> poses;
  for (int i = 0, partner = 0; i < source_.size(); ++i) {
    likeness.row(i).maxCoeff(&partner);
    matches.target.col(i) = target_.points.row(partner).cast<double>();
    poses.push_back(pose_from_match(source_, i, target_, partner));
  }
  std::vector<std::pair<double, int>> supported;
  for (int i = 0; i < source_.size(); ++i)
    supported.emplace_back(matches.inliers(poses[i], kRoughly).size(), i);

  std::vector<Pose> starts;
  std::vector<bool> is_explained(source_.size());
  for (const int i : best_of(supported, supported.size())) {
    if (is_explained[i] || starts.size() == kStarts) continue;
    Pose pose = poses[i];
    for (const double distance : {kRoughly, kRoughly / 2}) {
      const std::vector<int> inliers = matches.inliers(pose, distance);
      const Matches agreeing = matches.subset(inliers);
      if (agreeing.size() > 3) pose = fit_rigid(agreeing.source, agreeing.target);
    }
    for (const int inlier : matches.inliers(pose, kRoughly)) is_explained[inlier] = true;
    starts.push_back(pose);
  }
  return starts;
}

std::vector<Pose> EncodedPair::search() const {
  constexpr int kNarrowSteps = 8;
  const std::vector<Pose> starts = starts_from_matches();
  std::vector<std::pair<double, int>> scored(starts.size() + 1);
  const std::vector<Pose> found = parallel_map(scored.size(), [&](size_t i) {
    Pose pose = i < starts.size() ? climb_from(starts[i], 1.5 * kFinestLength, kNarrowSteps)
                                  : climb_from(Pose::Identity(), kWidestLength, kWideSteps);
    scored[i] = {vector_correlation(source_, target_, pose, kFinestLength), i};
    return pose;
  });
  std::vector<Pose> poses;
  for (const int i : best_of(scored, scored.size())) poses.push_back(as_given(found[i]));
  return poses;
}

Registration EncodedPair::assess(const Pose& target_from_source) const {
  Points targets;
  for (int i = 0; i < target_.size(); ++i)
    targets.emplace_back(
        (target_centre_ + scale_ * target_.points.row(i).transpose().cast<double>()).cast<float>());
  const PointIndex index(targets);
  std::vector<double> gaps;
  for (int i = 0; i < source_.size(); ++i) {
    const Eigen::Vector3d point =
        target_from_source * (source_centre_ + scale_ * source_.points.row(i).transpose().cast<double>());
    if (const Neighbour nearest = index.nearest_within(point.cast<float>(), kFinestLength * scale_))
      gaps.push_back(std::sqrt(nearest.squared_distance));
  }
  return {.target_from_source = target_from_source,
          .inlier_share = share(gaps.size(), source_.size()),
          .rms = root_mean_square(gaps)};
}

std::optional<Registration> register_equivariantly(Cloud source, Cloud target, const VectorEncoder& encoder,
                                                   std::string* doubt) {
  constexpr double kMinSparseOverlap = 0.3;
  if (!can_be_encoded(source.points) || !can_be_encoded(target.points)) return std::nullopt;
  const EncodedPair pair(source.points, target.points, encoder);
  const std::vector<Pose> poses = pair.search();
  if (std::min(source.points.size(), target.points.size()) >= kDenseCloud)
    return register_clouds(std::move(source), std::move(target), poses, doubt);
  const Registration found = pair.assess(poses.front());
  return found.inlier_share >= kMinSparseOverlap ? std::optional(found) : std::nullopt;
}

}  // namespace reconstruct
