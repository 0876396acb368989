#include "model/finish/flatten.h"

#include "core/statistics.h"

namespace reconstruct {
namespace {

struct FlatRegion {
  Plane3f plane;
  std::vector<int32_t> vertices;
  size_t inner = 0;  ///< The later vertices form a fringe, which is near the plane but faces another way.
};

class Flattener {
 public:
  explicit Flattener(const Surface& surface)
      : surface_(surface),
        fans_(surface),
        normals_(smooth_normals(surface)),
        visits_(normals_.size()),
        is_taken_(normals_.size()),
        moves_(normals_.size(), Eigen::Vector3f::Zero()),
        distances_(normals_.size(), INFINITY),
        owners_(normals_.size(), -1) {}

  void try_seed(int32_t seed) {
    constexpr size_t kLeastVertices = 200;  // About 14×14 voxels. Anything smooth is flat over less.
    if (visits_[seed] > 0) return;
    FlatRegion region = grown(seed, {normals_[seed], surface_.vertices[seed]}, true);
    if (region.inner < kLeastVertices) return;
    region = grown(region.vertices[region.inner / 2], region.plane, false);
    if (region.inner >= kLeastVertices && !is_bent(region)) claim(region);
  }

  std::vector<FlatPatch> patches() const { return patches_; }

  /// A wall that is slightly warped gets several planes. The steps between them are smoothed away.
  Points flattened() const {
    constexpr int kRings = 3;
    Points vertices = surface_.vertices;
    for (size_t i = 0; i < vertices.size(); ++i) vertices[i] += moves_[i];
    std::vector<int32_t> seam;
    for (const auto& [a, b, c] : surface_.triangles) {
      if (owners_[a] != owners_[b] && are_level(a, b)) seam.insert(seam.end(), {a, b});
    }
    for (int ring = 0; ring < kRings; ++ring) {
      for (const int32_t vertex : std::vector(seam)) {
        for (const int32_t triangle : fans_[vertex]) {
          std::ranges::copy_if(surface_.triangles[triangle], std::back_inserter(seam),
                               [&](int32_t other) { return are_level(vertex, other); });
        }
      }
      sort_and_drop_repeats(seam);
    }
    for (int sweep = 0; sweep < kRings * kRings * 2; ++sweep) {
      for (const int32_t vertex : seam) {
        const Eigen::Vector3f normal = patches_[owners_[vertex]].plane.normal();
        float rise = 0;
        for (const int32_t triangle : fans_[vertex])
          rise += normal.dot(centre_of(vertices, surface_.triangles[triangle]) - vertices[vertex]);
        vertices[vertex] += rise / fans_[vertex].size() * normal;
      }
    }
    return vertices;
  }

 private:
  /// In voxels. They are never finer than the noise, so one voxel bounds the lumps of a flat wall.
  float height_of(int32_t vertex, const Plane3f& plane) const {
    return plane.signedDistance(surface_.vertices[vertex]) / surface_.voxels[vertex];
  }

  bool are_level(int32_t a, int32_t b) const {
    return std::min(owners_[a], owners_[b]) >= 0 &&
           patches_[owners_[a]].plane.normal().dot(patches_[owners_[b]].plane.normal()) >
               std::cos(10 * kDegree);
  }

  /// Breadth first. With `refits`, the plane follows the region each time that it has doubled.
  FlatRegion grown(int32_t seed, const Plane3f& plane, bool refits) {
    const float min_cosine = std::cos(30 * kDegree);
    FlatRegion region{plane, {seed}};
    std::vector<int32_t> fringe;
    PlaneFit fit;
    visits_[seed] = ++round_;
    for (size_t next = 0; next < region.vertices.size(); ++next) {
      fit.add(surface_.vertices[region.vertices[next]]);
      if (refits && next >= 32 && std::has_single_bit(next)) region.plane = fit.refined(region.plane);
      for (const int32_t triangle : fans_[region.vertices[next]]) {
        for (const int32_t other : surface_.triangles[triangle]) {
          if (visits_[other] == round_ || !(std::abs(height_of(other, region.plane)) < 1)) continue;
          visits_[other] = round_;
          const bool is_inner = !is_taken_[other] && normals_[other].dot(region.plane.normal()) > min_cosine;
          (is_inner ? region.vertices : fringe).push_back(other);
        }
      }
    }
    region.plane = fit.refined(region.plane);
    region.inner = region.vertices.size();
    region.vertices.insert(region.vertices.end(), fringe.begin(), fringe.end());
    return region;
  }

  /// On a curved surface, the normals lean away from the middle, or all towards it. Noise leans them at
  /// random.
  bool is_bent(const FlatRegion& region) const {
    constexpr double kMostLean = 2 * kDegree;
    const std::span inner(region.vertices.data(), region.inner);
    Eigen::Vector3f middle = Eigen::Vector3f::Zero();
    for (const int32_t vertex : inner) middle += surface_.vertices[vertex] / inner.size();
    const Eigen::Vector3f first = region.plane.normal().unitOrthogonal();
    Eigen::Matrix<float, 2, 3> axes;
    axes << first.transpose(), region.plane.normal().cross(first).transpose();
    Eigen::Matrix2f places = Eigen::Matrix2f::Zero();
    Eigen::Matrix2f leans = Eigen::Matrix2f::Zero();
    for (const int32_t vertex : inner) {
      const Eigen::Vector2f place = axes * (surface_.vertices[vertex] - middle);
      places += place * place.transpose() / inner.size();
      leans += axes * normals_[vertex] * place.transpose() / inner.size();
    }
    // The mean square of the lean that a linear function of the place explains.
    return !((leans * places.inverse() * leans.transpose()).trace() < kMostLean * kMostLean);
  }

  /// A vertex at a crease goes to the nearer of its planes. The move fades out beyond the scatter, so that it
  /// leaves no step.
  void claim(const FlatRegion& region) {
    FlatPatch& patch = patches_.emplace_back(FlatPatch{region.plane});
    std::vector<float> heights(region.inner);
    for (size_t i = 0; i < region.inner; ++i) {
      heights[i] = std::abs(height_of(region.vertices[i], region.plane));
      is_taken_[region.vertices[i]] = true;
      patch.extent.extend(surface_.vertices[region.vertices[i]]);
      patch.area += std::pow(surface_.voxels[region.vertices[i]], 2);
    }
    const float reach = std::clamp<float>(2 * kSigmas * kSigmaPerMedian * median(heights), 1e-3F, 1);
    for (const int32_t vertex : region.vertices) {
      const float height = height_of(vertex, region.plane);
      if (std::abs(height) >= distances_[vertex]) continue;
      distances_[vertex] = std::abs(height);
      owners_[vertex] = std::ssize(patches_) - 1;
      const float part = std::clamp(2 - 2 * std::abs(height) / reach, 0.0F, 1.0F);
      moves_[vertex] = -part * height * surface_.voxels[vertex] * region.plane.normal();
    }
  }

  const Surface& surface_;
  Fans fans_;
  Points normals_;
  std::vector<int32_t> visits_;  ///< The last round that reached each vertex.
  int32_t round_ = 0;
  std::vector<bool> is_taken_;
  Points moves_;
  std::vector<float> distances_;  ///< From the plane that each move leads to.
  std::vector<int32_t> owners_;   ///< The number of that plane, or −1.
  std::vector<FlatPatch> patches_;
};

}  // namespace

std::vector<FlatPatch> flatten_planes(Surface& surface) {
  Flattener flattener(surface);
  for (int32_t seed = 0; seed < std::ssize(surface.vertices); ++seed) {
    if (surface.voxels[seed] > 0) flattener.try_seed(seed);
  }
  surface.vertices = flattener.flattened();
  std::vector<FlatPatch> patches = flattener.patches();
  std::ranges::stable_sort(patches, std::greater<>(), &FlatPatch::area);
  return patches;
}

}  // namespace reconstruct
