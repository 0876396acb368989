#include <opencv2/imgproc.hpp>

#include "core/parallel.h"
#include "core/statistics.h"
#include "maps/plan/cell_complex.h"
#include "maps/plan/floor_plan.h"
#include "model/depth_witness.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// What the frames saw of a wall, on a grid of strips. Its rows ascend from the floor.
struct Elevation {
  Elevation(Wall& own, const Room& room)
      : wall(&own),
        floor(room.floor),
        solid(cv::Mat1f::zeros(room.ceiling.value_or(2.4) / kStrip, own.length() / kStrip + 1)),
        open(solid.clone()) {}

  /// `reach` is the depth up to which this frame would have measured a wall.
  void add(const DepthWitness& witness, float reach) {
    const auto lifted = [](const Point2& place, double z) -> Eigen::Vector3f {
      return Eigen::Vector3d(place.x(), place.y(), z).cast<float>();
    };
    const Eigen::Vector3f normal = lifted(wall->inwards(), 0);
    const Viewpoint& view = witness.view();
    if (normal.dot(view.position() - lifted(wall->start, 0)) <= 0) return;
    std::vector<double> own;
    for (int x = 0; x < solid.cols; ++x) {
      const Point2 place = wall->at((x + 0.5) * kStrip);
      if (!view.may_see(
              {lifted(place, floor + kStrip * solid.rows / 2), static_cast<float>(kStrip * solid.rows / 2)},
              reach))
        continue;
      for (int y = 0; y < solid.rows; ++y) {
        const Eigen::Vector3f point = lifted(place, floor + (y + 0.5) * kStrip);
        const Sighted sighting = witness.sighting_of(point, normal, kStrip / 2);
        if (sighting.surface) {
          solid(y, x) += 1;
          own.push_back(sighting.offset);
        } else if (sighting.no_depth) {
          // Glass returns nothing. Nor does a wall that is seen at a slant, so that counts little.
          if (view.in_camera(point).z() < reach) open(y, x) += kLeastOverlap;
        } else if (sighting.behind || sighting.through) {
          // What lies just behind the wall's plane is a warp or a step of the wall itself.
          const Sighted deeper = witness.sighting_of(point - 2 * kStrip * normal, normal, kStrip / 2);
          (deeper.surface ? solid : open)(y, x) += 1;
        }
      }
    }
    if (own.size() > kProbePairs) offsets.push_back(median(std::move(own)));
  }

  /// Doors are from 0.5 to 2.5 m wide, and reach from the floor to above a head. Windows are at least 0.4 m
  /// each way.
  std::vector<Opening> openings() const {
    cv::Mat1b is_open = open > solid + kAmpleOverlap;
    // An opening goes on through heights that no frame showed.
    cv::Mat1b bridged;
    cv::morphologyEx(is_open, bridged, cv::MORPH_CLOSE, cv::Mat1b::ones(15, 1));
    is_open |= bridged & (solid == 0);
    cv::morphologyEx(is_open, is_open, cv::MORPH_OPEN, cv::Mat1b::ones(5, 5));
    cv::Mat1i labels;
    cv::Mat1i boxes;
    cv::Mat centres;
    std::vector<Opening> found;
    for (int label = cv::connectedComponentsWithStats(is_open, labels, boxes, centres) - 1; label > 0;
         --label) {
      const cv::Rect box(boxes(label, 0), boxes(label, 1), boxes(label, 2), boxes(label, 3));
      const auto is_walled = [&](const cv::Range& rows) {
        return !rows.empty() && cv::countNonZero(solid(rows, {box.x, box.br().x})) > 3 * box.width;
      };
      Opening opening{{kStrip * box.x, std::min(kStrip * box.br().x, wall->length())}};
      if (is_walled({0, box.y})) opening.bottom = kStrip * box.y;
      if (is_walled({box.br().y, solid.rows})) opening.top = kStrip * box.br().y;
      const double width = opening.to - opening.from;
      const bool is_door = opening.is_door() && width >= 0.5 && width <= 2.5 &&
                           opening.top.value_or(2) >= 1.7 && kStrip * box.y < 1;
      if (is_door || (!opening.is_door() && width >= 0.4 && kStrip * box.height >= 0.4))
        found.push_back(opening);
    }
    std::ranges::sort(found, {}, &Opening::from);
    return found;
  }

  Wall* wall;
  double floor;
  cv::Mat1f solid;
  cv::Mat1f open;
  std::vector<double> offsets;  ///< Of the wall, as each frame measured it.
};

/// The poses' errors grow along the path. What they gain within a room is what can distort it.
double variance_within(const Room& room, const UprightScan& scan, const Storey& storey,
                       const std::vector<double>& pose_sigmas) {
  std::vector<double> variances;
  for (const int frame : storey.viewpoints) {
    if (!pose_sigmas.empty() &&
        room.clearance_at(scan.poses[frame].world_from_camera.translation().head<2>()) > 0)
      variances.push_back(pose_sigmas[frame] * pose_sigmas[frame]);
  }
  return quantile(variances, kConsensus) - quantile(variances, 1 - kConsensus);
}

}  // namespace

void survey_walls(const UprightScan& scan, const std::vector<double>& pose_sigmas, StoreyPlan& plan) {
  constexpr size_t kBatch = 16;
  constexpr double kPlaster = 0.003;  // No wall is flatter.
  std::vector<Elevation> elevations;
  for (Room& room : plan.rooms) {
    for (Wall& wall : room.walls) {
      wall.sigma = wall.is_found ? 2 * kStrip : kSquare;
      if (wall.is_found) elevations.emplace_back(wall, room);
    }
  }
  const std::vector<int>& frames = plan.storey.viewpoints;
  for (size_t first = 0; first < frames.size(); first += kBatch) {
    const auto witnesses = parallel_map(std::min(kBatch, frames.size() - first), [&](size_t i) {
      const int frame = frames[first + i];
      const DepthImage depth =
          shrunk_depth(scan.frames.load(frame, WithColour::kNo), scan.frames.sensor_at(frame), kProbePixels);
      return std::optional(std::pair(DepthWitness(depth, scan.poses[frame].world_from_camera),
                                     largest_depth(depth.inverse_depth)));
    });
    parallel_for(elevations.size(), [&](size_t i) {
      for (const auto& witness : witnesses) elevations[i].add(witness->first, witness->second);
    });
  }
  for (const Elevation& elevation : elevations) {
    elevation.wall->openings = elevation.openings();
    if (!elevation.offsets.empty())
      elevation.wall->sigma = std::hypot(root_mean_square(elevation.offsets), kPlaster);
  }
  for (Room& room : plan.rooms) {
    const double drift = variance_within(room, scan, plan.storey, pose_sigmas);
    const size_t count = room.walls.size();
    for (size_t i = 0; i < count; ++i) {
      Wall& wall = room.walls[i];
      double variance = drift;
      for (const Wall* other : {&room.walls[(i + 1) % count], &room.walls[(i + count - 1) % count]}) {
        // A corner slides along the wall when either of its walls moves, and the more the flatter it is.
        const double cosine = wall.along().dot(other->along());
        variance += (std::pow(other->sigma, 2) + std::pow(cosine * wall.sigma, 2)) /
                    std::max(1 - cosine * cosine, 0.01);
      }
      wall.tolerance = 2 * std::sqrt(variance);
    }
  }
}

}  // namespace reconstruct
