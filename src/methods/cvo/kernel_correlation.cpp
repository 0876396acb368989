#include "methods/cvo/kernel_correlation.h"

#include "core/statistics.h"

namespace reconstruct {

Descriptors class_distributions(const std::vector<VoteTally>& tallies) {
  constexpr int kColumns = 32;
  Descriptors rows = Descriptors::Zero(tallies.size(), kColumns);
  for (size_t i = 0; i < tallies.size(); ++i) {
    for (const auto& [score, label] : tallies[i].sums())
      rows(i, static_cast<unsigned>(label) % kColumns) += share(score, tallies[i].total());
  }
  return rows;
}

Cloud kernel_points(const Cloud& cloud, const std::vector<int>& chosen) {
  Cloud some{.mismatch_weight = cloud.mismatch_weight};
  for (const int i : chosen) {
    some.points.push_back(cloud.points[i]);
    some.colours.push_back(cloud.colours[i]);
  }
  if (cloud.descriptors.size() > 0) some.descriptors = cloud.descriptors(chosen, Eigen::all);
  return some;
}

Cloud kernel_points(const Cloud& cloud, size_t most) {
  std::vector<int> all(cloud.points.size());
  std::iota(all.begin(), all.end(), 0);
  return kernel_points(cloud, spread(all, most));
}

NormalEquations KernelSum::system() const {
  constexpr double kLeastShare = 0.08;
  const Matrix6 metric = frozen.hessian + (1e-9 * frozen.hessian.trace() + 1e-12) * Matrix6::Identity();
  // After whitening by the Hessian with frozen weights, the eigenvalues of the true Hessian are its shares of
  // the frozen one.
  const auto [stiffness, axes] = symmetric_eigen(metric);
  const Matrix6 whitening = axes * stiffness.cwiseSqrt().cwiseInverse().asDiagonal();
  const auto [shares, directions] = symmetric_eigen(whitening.transpose() * curvature * whitening);
  const Matrix6 basis = metric * whitening * directions;
  return {basis * shares.cwiseMax(kLeastShare).asDiagonal() * basis.transpose(), frozen.gradient};
}

KernelSum correlate(const Cloud& source, const IndexedCloud& target, const Pose& target_from_source,
                    double length) {
  const Eigen::Isometry3f motion = target_from_source.cast<float>();
  const auto precision = static_cast<float>(1 / (length * length));
  const bool has_classes = source.descriptors.size() > 0 && target.cloud.descriptors.size() > 0;
  const float class_precision = -std::log(std::max(source.mismatch_weight, 1e-6F));
  KernelSum sum;
  for (size_t j = 0; j < source.points.size(); ++j) {
    const Eigen::Vector3f point = motion * source.points[j];
    float total = 0;
    Eigen::Vector3f pull = Eigen::Vector3f::Zero();
    Eigen::Matrix3f scatter = Eigen::Matrix3f::Zero();
    for (const auto [i, squared_distance] : target.index.within(point, kKernelCutoff * length)) {
      const float contrast =
          (source.colours[j] - target.cloud.colours[i]).squaredNorm() / (kColourLength * kColourLength);
      const float unlike =
          has_classes
              ? class_precision * (source.descriptors.row(j) - target.cloud.descriptors.row(i)).squaredNorm()
              : 0;
      const float weight = std::exp(-(precision * squared_distance + contrast + unlike) / 2);
      const Eigen::Vector3f offset = point - target.cloud.points[i];
      total += weight;
      pull += weight * offset;
      scatter.noalias() += (weight * offset) * offset.transpose();
    }
    if (total == 0) continue;
    Eigen::Matrix<double, 3, 6> jacobian;
    jacobian << Eigen::Matrix3d::Identity(), -skew(point.cast<double>());
    const Eigen::Matrix3f bend = precision * (total * Eigen::Matrix3f::Identity() - precision * scatter);
    sum.value += total;
    sum.frozen.gradient += jacobian.transpose() * (precision * pull).cast<double>();
    sum.frozen.hessian += precision * total * jacobian.transpose() * jacobian;
    sum.curvature += jacobian.transpose() * bend.cast<double>() * jacobian;
    ++sum.supported;
  }
  return sum;
}

double alignment_score(const IndexedCloud& source, const IndexedCloud& target, const Pose& target_from_source,
                       double length) {
  const auto of_itself = [&](const IndexedCloud& own) {
    return correlate(own.cloud, own, Pose::Identity(), length).value;
  };
  return share(correlate(source.cloud, target, target_from_source, length).value,
               std::sqrt(of_itself(source) * of_itself(target)));
}

Cloud with_exposure_of(const IndexedCloud& target, Cloud source, const Pose& target_from_source,
                       double length) {
  constexpr double kDark = 1;  // Keeps the gain near 1 when little meets.
  double of_source = kDark;
  double of_target = kDark;
  for (size_t j = 0; j < source.points.size(); j += 3) {
    const Neighbour nearest =
        target.index.nearest_within(target_from_source.cast<float>() * source.points[j], length);
    if (!nearest) continue;
    of_source += source.colours[j].sum();
    of_target += target.cloud.colours[nearest.index].sum();
  }
  for (Eigen::Vector3f& colour : source.colours) colour *= of_target / of_source;
  return source;
}

Pose maximise_correlation(const Cloud& source, const IndexedCloud& target, Pose target_from_source,
                          double length) {
  constexpr int kMaxIterations = 12;
  constexpr double kSettled = 0.02;  // Of ℓ.
  const Cloud exposed = with_exposure_of(target, source, target_from_source, length);
  const Points probes = spread(target.cloud.points, 50);
  for (int i = 0; i < kMaxIterations; ++i) {
    const Vector6 twist = correlate(exposed, target, target_from_source, length).system().solve();
    const double step = rms_displacement(probes, exp_se3(twist), Pose::Identity()) / length;
    // The curvature holds for about ℓ.
    target_from_source = orthonormalised(exp_se3(twist / std::max(step, 1.0)) * target_from_source);
    if (step < kSettled) break;
  }
  return target_from_source;
}

}  // namespace reconstruct
