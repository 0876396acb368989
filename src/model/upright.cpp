#include "model/upright.h"

#include <Eigen/Eigenvalues>
#include <complex>

#include "core/statistics.h"
#include "model/surface.h"

namespace reconstruct {
namespace {

using Direction = Eigen::Vector3d;

struct Facet {
  Eigen::Vector3d centre;
  Direction normal;
  double share;  ///< Of the whole area.
};
using Facets = std::vector<Facet>;

/// Evenly spread over the area, so that large triangles, whose normals are the surest, count fully.
Facets facets_of(const Mesh& mesh) {
  constexpr int kCount = 8000;
  double total = 0;
  for (const Triangle& corners : mesh.triangles) total += area_normal(mesh.vertices, corners).norm();
  Facets facets;
  double due = 0;
  for (const Triangle& corners : mesh.triangles) {
    const Eigen::Vector3d normal = area_normal(mesh.vertices, corners).cast<double>();
    due += share(normal.norm(), total);
    if (due >= 1.0 / kCount)
      facets.push_back(
          {centre_of(mesh.vertices, corners).cast<double>(), normal.normalized(), std::exchange(due, 0)});
  }
  return facets;
}

/// 1 for a facet that is exactly horizontal or vertical, falling to 0 at `gate` radians from that.
double squareness(const Facet& facet, const Direction& up, double gate) {
  const double along = std::pow(facet.normal.dot(up), 2);
  return std::pow(std::max(0.0, 1 - std::min(along, 1 - along) / (gate * gate)), 2);
}

constexpr double kSquareGate = 8 * kDegree;

/// People hold a camera level from side to side, whatever its pitch, and seldom upside down.
class CameraRollPrior {
 public:
  explicit CameraRollPrior(const Trajectory& trajectory) {
    for (const StampedPose& pose : trajectory) {
      const Eigen::Matrix3d axes = pose.world_from_camera.linear();
      sideways_ += axes.col(0) * axes.col(0).transpose() / trajectory.size();
      top_ -= axes.col(1) / trajectory.size();
    }
  }

  Direction likeliest_up() const {
    return ((sideways_ + 0.02 * Eigen::Matrix3d::Identity()).inverse() * (top_ - 1e-3 * Direction::UnitY()))
        .normalized();
  }

  /// Falls with the cameras' roll, and as their tops turn away from `up`.
  double plausibility(const Direction& up) const { return 0.5 * top_.dot(up) - 2 * up.dot(sideways_ * up); }

 private:
  Eigen::Matrix3d sideways_ = Eigen::Matrix3d::Zero();
  Direction top_ = Direction::Zero();
};

/// Refines `up` to the nearby direction that makes the most facets horizontal or vertical. It does not change
/// about an axis that they leave free.
Direction settled(Direction up, const Facets& facets, std::initializer_list<double> gates) {
  constexpr double kHold = 0.002;  // Of the area.
  for (const double gate : gates) {
    Eigen::Matrix3d cost = -kHold * up * up.transpose();
    for (const Facet& facet : facets) {
      const double sign = std::abs(facet.normal.dot(up)) > std::numbers::sqrt2 / 2 ? -1 : 1;
      cost += sign * facet.share * squareness(facet, up, gate) * facet.normal * facet.normal.transpose();
    }
    const Direction least = Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(cost).eigenvectors().col(0);
    up = least.dot(up) < 0 ? -least : least;
  }
  return up;
}

Direction squared_up(const KnownUp& known, const Facets& facets) {
  const Direction given = known.direction.normalized();
  const Direction square =
      settled(given, facets, {kSquareGate, kSquareGate, kSquareGate / 2, kSquareGate / 2});
  return (square - given).norm() < kSigmas * known.sigma ? square : given;
}

/// The directions that most of the area faces.
std::vector<Direction> main_normals(Facets facets) {
  constexpr size_t kMaxCount = 4;
  constexpr double kMinShare = 0.03;
  const double near = std::cos(kSquareGate);
  std::vector<Direction> normals;
  while (normals.size() < kMaxCount) {
    Direction best = Direction::Zero();
    for (const Facet& trial : spread(facets, 100)) {
      Direction sum = Direction::Zero();
      for (const Facet& facet : facets)
        sum +=
            facet.normal.dot(trial.normal) > near ? Direction(facet.share * facet.normal) : Direction::Zero();
      if (sum.norm() > best.norm()) best = sum;
    }
    if (best.norm() < kMinShare) break;
    normals.push_back(best.normalized());
    std::erase_if(facets, [&](const Facet& facet) {
      return facet.normal.dot(normals.back()) > std::cos(3 * kSquareGate);
    });
  }
  return normals;
}

/// Tries each dominant normal as that of a floor and as that of a wall. In a room all three axes fit equally
/// well, so the choice falls to how the camera was held, and to the fact that scans show more floor than
/// ceiling.
std::optional<Direction> up_from_surfaces(const Facets& facets, const CameraRollPrior& habits) {
  std::optional<Direction> best;
  double best_score = -INFINITY;
  const Direction usual = habits.likeliest_up();
  const std::vector<Direction> normals = main_normals(facets);
  std::vector<Direction> trials = normals;
  for (const Direction& normal : normals) {
    trials.emplace_back(usual - usual.dot(normal) * normal);
    for (const Direction& other : normals) trials.push_back(normal.cross(other));
  }
  for (const Direction& trial : trials) {
    if (trial.norm() < 0.5) continue;
    const Direction up =
        settled(trial.normalized(), facets,
                {2 * kSquareGate, kSquareGate, kSquareGate, kSquareGate / 2, kSquareGate / 2});
    double score = habits.plausibility(up);
    for (const Facet& facet : facets)
      score +=
          facet.share * squareness(facet, up, kSquareGate) * (1 + 0.6 * std::round(facet.normal.dot(up)));
    if (score > best_score) std::tie(best, best_score) = std::pair(up, score);
  }
  return best;
}

/// The odds that `up` is up, and not its opposite. Things stand on floors, so there are table tops and seats
/// above a floor and next to nothing below a ceiling. Scans also show more floor than ceiling.
double odds_of_upright(const Facets& facets, const Direction& up) {
  constexpr double kAboveFloor = 0.25;  // m
  constexpr double kChance = 0.01;      // The share of the area that faces any way at all.
  constexpr double kBareRoom =
      0.05;  // The share that a floor or a ceiling has by the aim of the camera alone.
  const auto support = [&](const Direction& way) {
    std::vector<double> heights;
    for (const Facet& facet : facets) heights.push_back(facet.centre.dot(way));
    const double lowest = quantile(heights, 2 * kChance);
    double level = kBareRoom;
    double tops = kChance;
    for (const Facet& facet : facets) {
      if (facet.normal.dot(way) < std::cos(2 * kSquareGate)) continue;
      level += facet.share;
      if (facet.centre.dot(way) > lowest + kAboveFloor) tops += facet.share;
    }
    return level * tops;
  };
  return support(up) / support(-up);
}

/// The horizontal direction along the walls that is nearest to `wanted`. Without walls, it is `wanted`
/// itself.
Direction along_walls(const Facets& facets, const Direction& up, const Direction& wanted) {
  constexpr double kMinWalls = 0.02;  // Of the area.
  const Direction across = up.cross(wanted);
  std::vector<std::pair<std::complex<double>, double>> walls;  // Four times their angle, and their share.
  for (const Facet& facet : facets) {
    if (std::abs(facet.normal.dot(up)) < kSquareGate)
      walls.emplace_back(std::polar(1.0, 4 * std::atan2(facet.normal.dot(across), facet.normal.dot(wanted))),
                         facet.share);
  }
  const auto sum_near = [&](std::complex<double> turn) {
    std::complex<double> sum = 0;
    for (const auto& [angle, part] : walls)
      sum += std::norm(angle - turn) < std::pow(2 * kSquareGate, 2) ? part * angle : 0;
    return sum;
  };
  std::complex<double> best = 0;
  for (int degrees = 0; degrees < 360; degrees += 4) {
    if (const auto sum = sum_near(std::polar(1.0, degrees * kDegree)); std::abs(sum) > std::abs(best))
      best = sum;
  }
  if (std::abs(best) < kMinWalls) return wanted;
  for (int step = 0; step < 3; ++step) best = sum_near(best / std::abs(best));
  return Eigen::AngleAxisd(std::arg(best) / 4, up) * wanted;
}

double floor_height(const Facets& facets, const Direction& up) {
  constexpr double kMinFloor = 0.01;  // Of the area.
  // A horizontal surface with more than this share of the area below it is a table, not the floor.
  constexpr double kMaxBelow = 0.05;
  constexpr double kThickness = 0.015;  // Of the scene's height and width.
  std::vector<double> heights;
  std::vector<std::pair<double, double>> levels;  // Height and share.
  Eigen::AlignedBox3d extent;
  for (const Facet& facet : facets) {
    heights.push_back(facet.centre.dot(up));
    extent.extend(facet.centre);
    if (facet.normal.dot(up) > std::cos(2 * kSquareGate)) levels.emplace_back(heights.back(), facet.share);
  }
  std::sort(levels.begin(), levels.end());
  const double thickness = kThickness * std::min(extent.diagonal().norm(), 4.0);
  const double highest = quantile(heights, kMaxBelow) + thickness;
  for (auto low = levels.begin(); low != levels.end() && low->first < highest; ++low) {
    double area = 0;
    std::vector<double> layer;
    for (auto level = low; level != levels.end() && level->first < low->first + 2 * thickness; ++level) {
      layer.push_back(level->first);
      if (level->first < low->first + thickness) area += level->second;
    }
    if (area > kMinFloor) return median(layer);
  }
  return quantile(heights, 0.002);
}

}  // namespace

Upright find_upright(const Mesh& mesh, const Trajectory& trajectory, const std::optional<KnownUp>& known,
                     bool* doubt) {
  const Facets facets = facets_of(mesh);
  const CameraRollPrior habits(trajectory);
  const std::optional<Direction> found =
      known ? squared_up(*known, facets) : up_from_surfaces(facets, habits);
  Direction up = found.value_or(habits.likeliest_up());
  // The cameras' tops have chosen the sign so far, and the scene must speak clearly to overrule them.
  constexpr double kClearOdds = 4;
  const double odds = known ? INFINITY : odds_of_upright(facets, up);
  if (odds < 1 / kClearOdds) up = -up;
  if (doubt != nullptr) *doubt = !found || odds < 2 / kClearOdds;

  // A camera that looks straight down has its top towards where it is heading.
  const Pose& first = trajectory.front().world_from_camera;
  const Direction heading = first.linear().col(2) + first.linear().col(2).dot(up) * first.linear().col(1);
  const Direction level = heading - heading.dot(up) * up;
  const Direction back =
      along_walls(facets, up, level.norm() > 1e-3 ? Direction(-level.normalized()) : up.unitOrthogonal());

  Upright upright{.up_from = known ? known->source : found ? "surfaces" : "cameras"};
  upright.model_from_world.linear() << up.cross(back).transpose(), up.transpose(), back.transpose();
  upright.model_from_world.translation() = -(upright.model_from_world.linear() * first.translation());
  upright.model_from_world.translation().y() = -floor_height(facets, up);
  return upright;
}

}  // namespace reconstruct
