#include "optimization/path_smoothing.h"

#include <Eigen/LU>
#include <Eigen/SparseCholesky>

#include "core/statistics.h"

namespace reconstruct {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

/// Three rows for each frame that has a neighbour on both sides. Their squares sum to ∫|acceleration|² dt, in
/// frame periods.
Sparse acceleration_rows(const Frames& frames, std::span<const FramePose> poses) {
  // Stamps closer than this many periods come from frames that were delivered in a burst, not taken in one.
  constexpr double kMinStep = 0.5;
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::Index rows = 0;
  for (int i = 1; i + 1 < frames.count(); ++i) {
    const int component = poses[i].component;
    if (component == FramePose::kUnposed || poses[i - 1].component != component ||
        poses[i + 1].component != component)
      continue;
    const double before = std::max(frames.timeline.periods_between(i - 1, i), kMinStep);
    const double after = std::max(frames.timeline.periods_between(i, i + 1), kMinStep);
    const Eigen::Vector3d factors =
        Eigen::Vector3d(1 / before, -1 / before - 1 / after, 1 / after) / std::sqrt((before + after) / 2);
    for (int k = 0; k < 9; ++k) entries.emplace_back(rows + k % 3, 3 * (i - 1) + k, factors[k / 3]);
    rows += 3;
  }
  Sparse matrix(rows, 3L * frames.count());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// The shifts s that minimise sᵀ·weights·s + λ·|rows·(positions + s)|², for the likeliest λ.
Eigen::VectorXd likeliest_shifts(const Sparse& weights, const Sparse& rows, const Eigen::VectorXd& positions,
                                 double max_inflation) {
  constexpr int kDoublings = 7;  // To either side of the λ at which both terms are as stiff.
  const Eigen::VectorXd accelerations = rows * positions;
  const Sparse roughness = rows.transpose() * rows;
  const double count = rows.rows();
  const Eigen::VectorXd diagonal = weights.diagonal();
  const double level = median(std::vector(diagonal.begin(), diagonal.end()));
  std::pair<double, Eigen::VectorXd> best{INFINITY, Eigen::VectorXd::Zero(positions.size())};
  for (int doubling = -2 * kDoublings; doubling <= kDoublings; ++doubling) {
    const double lambda = level * std::exp2(doubling);
    const Eigen::SimplicialLDLT<Sparse, Eigen::Lower, Eigen::NaturalOrdering<int>> factors(
        weights + lambda * roughness);
    if (factors.info() != Eigen::Success) continue;
    const Eigen::VectorXd shifts =
        factors.solve(Eigen::VectorXd(-lambda * (rows.transpose() * accelerations)));
    const double cost = shifts.dot(weights * shifts) + lambda * (accelerations + rows * shifts).squaredNorm();
    const double inflation = std::clamp(cost / count, 1e-9, max_inflation);
    const double deviance =
        cost / inflation + count * std::log(inflation / lambda) + factors.vectorD().array().log().sum();
    if (deviance < best.first) best = {deviance, shifts};
  }
  return best.second;
}

}  // namespace

void smooth_path(const Frames& frames, const Odometry& odometry, double max_inflation,
                 std::span<FramePose> poses) {
  const Sparse rows = acceleration_rows(frames, poses);
  if (rows.rows() == 0) return;
  std::vector<Matrix6> covariances;
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd positions(rows.cols());
  for (int i = 0; i < frames.count(); ++i) {
    const Pose& pose = poses[i].world_from_camera;
    covariances.emplace_back(odometry.information_of(i).inverse());
    const Eigen::Matrix3d weight =
        pose.linear() * covariances[i].topLeftCorner<3, 3>().inverse() * pose.linear().transpose();
    for (int k = 0; k < 9; ++k) entries.emplace_back(3 * i + k / 3, 3 * i + k % 3, weight(k / 3, k % 3));
    positions.segment<3>(3L * i) = pose.translation();
  }
  Sparse weights(rows.cols(), rows.cols());
  weights.setFromTriplets(entries.begin(), entries.end());
  const Eigen::VectorXd shifts = likeliest_shifts(weights, rows, positions, max_inflation);
  for (int i = 0; i < frames.count(); ++i) {
    Pose& pose = poses[i].world_from_camera;
    const Eigen::Vector3d shift = pose.linear().transpose() * shifts.segment<3>(3L * i);
    const Eigen::Vector3d pull = covariances[i].topLeftCorner<3, 3>().inverse() * shift;
    const double sigmas = std::sqrt(std::max(shift.dot(pull), 0.0) / max_inflation);
    pose = pose * exp_se3(covariances[i].leftCols<3>() * pull / std::max(sigmas / kSigmas, 1.0));
  }
}

}  // namespace reconstruct
