// The least-squares problems of a local map.
#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/solver.h>

#include "methods/local_map/local_map.h"
#include "optimization/pose_parameters.h"

namespace reconstruct {
namespace {

constexpr double kRobustScale = 1;  // In units of the noise, like the next.
constexpr double kOutlier = 3;

/// Holds a pose where it is along directions that no landmark constrains.
struct WeakPosePrior {
  static constexpr double kWeight = 2;  // 1/m and 1/rad: far less than any sighting's.
  Pose start;

  template <class T>
  bool operator()(const T* pose, T* residual) const {
    Eigen::Map<Eigen::Vector<T, 6>> rows(residual);
    rows << Eigen::Vector3<T>(pose) - start.translation(),
        small_turn(Eigen::Quaterniond(start.linear()).conjugate().cast<T>() * Eigen::Quaternion<T>(pose + 3));
    rows *= T(kWeight);
    return true;
  }
};

class Bundle {
 public:
  explicit Bundle(const MapRules& rules) : rules_(rules) {}

  void add_pose(int frame, const Pose& world_from_camera, bool is_free) {
    PoseParameters& parameters = poses_[frame] = to_parameters(world_from_camera);
    add_pose_block(problem_, parameters);
    problem_.AddResidualBlock(
        new ceres::AutoDiffCostFunction<WeakPosePrior, 6, 7>(new WeakPosePrior{world_from_camera}), nullptr,
        parameters.data());
    if (!is_free) problem_.SetParameterBlockConstant(parameters.data());
  }

  void add_sighting(int frame, const Element& seen, int number, const Landmark& landmark, bool is_free) {
    const bool differs = seen.vote && !landmark.tally.empty() && seen.vote->label != landmark.tally.winner();
    auto* loss =
        new ceres::ScaledLoss(new ceres::HuberLoss(kRobustScale),
                              seen.weight * (differs ? rules_.mismatch_weight : 1), ceres::TAKE_OWNERSHIP);
    double* state = states.try_emplace(number, landmark.state).first->second.data();
    sightings_.push_back(
        {frame, number,
         problem_.AddResidualBlock(rules_.residual(seen), loss, poses_.at(frame).data(), state)});
    if (!is_free) problem_.SetParameterBlockConstant(state);
  }

  /// Solves, drops the outliers, and solves again. Returns their keyframes and landmarks.
  std::vector<std::pair<int, int>> solve(ceres::LinearSolverType solver, int first_steps, int further_steps) {
    ceres::Solver::Options options;
    options.linear_solver_type = solver;
    options.logging_type = ceres::SILENT;
    options.function_tolerance = 1e-4;
    options.max_num_iterations = first_steps;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem_, &summary);
    std::vector<std::pair<int, int>> outliers;
    for (const auto& [frame, number, block] : sightings_) {
      double half_square = 0;
      if (problem_.EvaluateResidualBlock(block, false, &half_square, nullptr, nullptr) &&
          2 * half_square < kOutlier * kOutlier)
        continue;
      outliers.emplace_back(frame, number);
      problem_.RemoveResidualBlock(block);
    }
    options.max_num_iterations = further_steps;
    ceres::Solve(options, &problem_, &summary);
    return outliers;
  }

  Pose pose_of(int frame) const { return from_parameters(poses_.at(frame)); }

  std::map<int, Vector6> states;

 private:
  const MapRules& rules_;
  std::map<int, PoseParameters> poses_;
  std::vector<std::tuple<int, int, ceres::ResidualBlockId>> sightings_;
  ceres::Problem problem_;
};

}  // namespace

Pose LocalMap::locate(const Elements& elements, Associations& associations,
                      const Pose& world_from_camera) const {
  Bundle bundle(rules_);
  bundle.add_pose(0, world_from_camera, true);
  for (size_t i = 0; i < elements.size(); ++i) {
    if (associations[i] >= 0)
      bundle.add_sighting(0, elements[i], associations[i], landmarks_.at(associations[i]), false);
  }
  for (const auto& [frame, number] : bundle.solve(ceres::DENSE_NORMAL_CHOLESKY, 5, 3))
    std::ranges::replace(associations, number, -1);
  return bundle.pose_of(0);
}

void LocalMap::adjust_around(int frame) {
  std::vector<int> free = linked_with(frame);
  if (free.size() < 2) return;
  free.erase(std::ranges::min_element(free));  // The oldest fixes the world.
  Bundle bundle(rules_);
  for (const auto& [number, keyframe] : keyframes_)
    bundle.add_pose(number, keyframe.world_from_camera, std::ranges::count(free, number) > 0);
  for (const auto& [number, landmark] : landmarks_) {
    const auto is_seen_by = [&sightings = landmark.sightings](int keyframe) {
      return sightings.contains(keyframe);
    };
    if (landmark.sightings.size() < 2 || std::ranges::none_of(free, is_seen_by)) continue;
    for (const auto& [keyframe, seen] : landmark.sightings)
      bundle.add_sighting(keyframe, seen, number, landmark, true);
  }
  const std::vector<std::pair<int, int>> outliers = bundle.solve(ceres::DENSE_SCHUR, 5, 10);

  for (auto& [number, landmark] : landmarks_) {
    if (bundle.states.contains(number)) {
      landmark.state = bundle.states[number];
    } else {  // It moves with the keyframe that saw it.
      const int keyframe = landmark.sightings.begin()->first;
      const Pose motion = bundle.pose_of(keyframe) * keyframes_[keyframe].world_from_camera.inverse();
      landmark.state = (Vector6() << motion * Eigen::Vector3d(landmark.state.head<3>()),
                        motion.linear() * landmark.state.tail<3>())
                           .finished();
    }
    landmark.state.tail<3>().normalize();
  }
  for (const int keyframe : free) keyframes_[keyframe].world_from_camera = bundle.pose_of(keyframe);
  for (const auto& [keyframe, number] : outliers) landmarks_[number].sightings.erase(keyframe);
  std::erase_if(landmarks_, [](const auto& entry) { return entry.second.sightings.empty(); });
}

}  // namespace reconstruct
