#include "online/deformation.h"

#include "fusion/surfel_map.h"

namespace reconstruct {

Deformation::Deformation(const std::vector<Pose>& before, const std::vector<Pose>& after) {
  for (size_t i = 0; i < before.size(); ++i) corrections_.push_back(after[i] * before[i].inverse());
}

void Deformation::apply(const Observers& observers, kernels::Surfel& surfel) {
  const auto [mean, is_new] = means_.try_emplace(observers);
  if (is_new) mean->second = kernels::to_rigid(mean_correction(observers));
  surfel.position = transform(mean->second, surfel.position);
  surfel.normal = kernels::scalar::rotate(mean->second, surfel.normal);
}

/// Taken about the first, since joining two segments may turn one by 180°, where the logarithm jumps.
Pose Deformation::mean_correction(const Observers& observers) const {
  const Pose& first = corrections_[observers.front()];
  Vector6 sum = Vector6::Zero();
  int count = 0;
  for (; count < std::ssize(observers) && observers[count] >= 0; ++count)
    sum += log_se3(first.inverse() * corrections_[observers[count]]);
  return first * exp_se3(sum / count);
}

}  // namespace reconstruct
