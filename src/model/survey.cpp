#include "model/survey.h"

#include <map>
#include <opencv2/imgproc.hpp>
#include <unordered_map>

#include "core/grid.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

/// The mean squared second difference, which blur and darkness both lower.
float fine_contrast(const Frame& frame) {
  const cv::Mat grey = as_mat(frame.grey);
  cv::Mat second;
  cv::Laplacian(grey, second, CV_16S);
  return cv::norm(second, cv::NORM_L2SQR) / grey.total() + 1;
}

using CellObservations = std::vector<std::pair<Cell, CellObservation>>;

CellObservations observe_cells(const Frame& frame, const Pose& world_from_camera, const Sensor& sensor) {
  constexpr int kMaxSamples = 5000;
  constexpr float kCell = 0.08F;  // scene depths
  constexpr int kClipped = 250;
  constexpr float kDark = 20;  // Grey levels at which a colour counts half.
  DepthImage depth{frame.inverse_depth, sensor.camera, sensor.depth_noise};
  while (depth.camera.pixels() > kMaxSamples) depth = depth.halved();
  const NormalMap normals = depth.normals();
  cv::Mat3b colours;
  cv::resize(as_mat(frame.colour), colours, {depth.camera.width, depth.camera.height}, 0, 0, cv::INTER_AREA);

  std::map<Cell, CellObservation> sums;
  const Eigen::Isometry3f pose = world_from_camera.cast<float>();
  for (int y = 0; y < colours.rows; ++y) {
    for (int x = 0; x < colours.cols; ++x) {
      const std::optional<Eigen::Vector3f> point = depth.point_at(x, y);
      if (!point) continue;
      const Eigen::Vector3f normal(normals.planes[0].row(y)[x], normals.planes[1].row(y)[x],
                                   normals.planes[2].row(y)[x]);
      const Eigen::Vector3f place = pose * *point;
      CellObservation& sum = sums[cell_of(place.x(), place.y(), place.z(), 1 / (kCell * sensor.scene_depth))];
      sum.share += 1;
      sum.resolution += std::sqrt(std::max(-normal.dot(point->normalized()), 0.1F)) / point->z();
      const Eigen::Array3f colour(colours(y, x)[0], colours(y, x)[1], colours(y, x)[2]);
      sum.log_colour += colour;
      if (colour.maxCoeff() < kClipped) sum.colour_weight += 1;
    }
  }
  for (auto& [cell, sum] : sums) {
    const Eigen::Array3f colour = sum.log_colour / sum.share + 0.5F;
    const float weight = sum.colour_weight < 0.8F * sum.share ? 0 : colour.mean() / (colour.mean() + kDark);
    sum = {0, sum.share / colours.total(), sum.resolution / sum.share, colour.log(),
           weight * sum.share / colours.total()};
  }
  return {sums.begin(), sums.end()};
}

}  // namespace

Survey survey_frames(const std::vector<int>& members, const std::vector<int>& fused,
                     const std::vector<FramePose>& poses, const Frames& frames) {
  constexpr ptrdiff_t kAround = 4;  // frames
  constexpr size_t kBatch = 256;
  // Resampling would blur each frame by a different amount, and moves nothing as far as a cell is wide.
  const auto& load = frames.load_uncorrected ? frames.load_uncorrected : frames.load;
  const auto contrasts = parallel_map(members.size(), [&](size_t i) {
    return frames.has_colour(members[i]) ? fine_contrast(load(members[i], WithColour::kNo)) : -1;
  });
  const auto place_of = [&](int frame) {
    return std::lower_bound(members.begin(), members.end(), frame) - members.begin();
  };
  const auto sharpest = [&](ptrdiff_t begin, ptrdiff_t end) {
    return std::max_element(contrasts.begin() + std::max<ptrdiff_t>(begin, 0),
                            contrasts.begin() + std::min(end, std::ssize(contrasts)));
  };
  std::vector<ptrdiff_t> chosen;
  for (size_t i = 0; i < fused.size(); ++i) {
    chosen.push_back(place_of(fused[i]));
    if (i + 1 < fused.size())
      chosen.push_back(sharpest(chosen.back(), place_of(fused[i + 1])) - contrasts.begin());
  }
  sort_and_drop_repeats(chosen);
  std::erase_if(chosen, [&](ptrdiff_t i) { return contrasts[i] < 0; });

  Survey survey;
  std::unordered_map<Cell, int, CellHash> numbers;
  for (size_t first = 0; first < chosen.size(); first += kBatch) {
    const auto seen = parallel_map(std::min(kBatch, chosen.size() - first), [&](size_t i) {
      const int frame = members[chosen[first + i]];
      Sensor sensor = frames.sensor_at(frame);
      sensor.scene_depth = frames.sensor.scene_depth;  // All share one grid.
      return observe_cells(load(frame, WithColour::kYes), poses[frame].world_from_camera, sensor);
    });
    for (size_t i = 0; i < seen.size(); ++i) {
      const ptrdiff_t place = chosen[first + i];
      const float best_around = *sharpest(place - kAround, place + kAround + 1);
      survey.frames.push_back({members[place], std::sqrt(contrasts[place] / best_around)});
      survey.frames.back().observations.reserve(seen[i].size());
      for (const auto& [cell, observation] : seen[i])
        survey.frames.back().observations.emplace_back(observation).cell =
            numbers.try_emplace(cell, numbers.size()).first->second;
    }
  }
  survey.cells = numbers.size();
  return survey;
}

}  // namespace reconstruct
