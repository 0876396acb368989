// The module: the only code of the product that links Open3D.
#include <omp.h>
#include <open3d/geometry/PointCloud.h>
#include <open3d/pipelines/registration/ColoredICP.h>
#include <open3d/pipelines/registration/FastGlobalRegistration.h>
#include <open3d/pipelines/registration/Feature.h>
#include <open3d/utility/Logging.h>
#include <open3d/utility/Random.h>

#include <mutex>

#include "interface.h"

namespace reconstruct::open3d_module {
namespace {

namespace registration = open3d::pipelines::registration;

/// It also keeps Open3D quiet and on the calling thread, where its sums do not depend on timing.
open3d::geometry::PointCloud to_open3d(const PointArrays& arrays) {
  static std::once_flag once;
  std::call_once(once, [] { open3d::utility::SetVerbosityLevel(open3d::utility::VerbosityLevel::Error); });
  omp_set_max_active_levels(0);
  const auto vectors = [&](const float* values) {
    std::vector<Eigen::Vector3d> result(values == nullptr ? 0 : arrays.count);
    for (size_t i = 0; i < result.size(); ++i) result[i] = Eigen::Vector3f(values + 3 * i).cast<double>();
    return result;
  };
  open3d::geometry::PointCloud cloud(vectors(arrays.points));
  cloud.normals_ = vectors(arrays.normals);
  cloud.colors_ = vectors(arrays.colours);
  return cloud;
}

void fpfh(const PointArrays& cloud, double radius, float* descriptors) {
  constexpr int kMaxNeighbours = 100;
  Eigen::MatrixXf::Map(descriptors, kFpfhLength, cloud.count) =
      registration::ComputeFPFHFeature(to_open3d(cloud),
                                       open3d::geometry::KDTreeSearchParamHybrid(radius, kMaxNeighbours))
          ->data_.cast<float>();
}

bool fast_global_registration(const PointArrays& source, const PointArrays& target, double distance,
                              double* pose) {
  registration::CorrespondenceSet pairs;
  for (int i = 0; i < static_cast<int>(source.count); ++i) pairs.emplace_back(i, i);
  registration::FastGlobalRegistrationOption options;
  options.maximum_correspondence_distance_ = distance;
  // The tuple test draws from one generator for the whole process.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  open3d::utility::random::Seed(1);
  const Eigen::Matrix4d found = registration::FastGlobalRegistrationBasedOnCorrespondence(
                                    to_open3d(source), to_open3d(target), pairs, options)
                                    .transformation_;
  Eigen::Matrix4d::Map(pose) = found;
  // With too few tuples, it only moves one centroid to the other.
  return found.allFinite() && !found.topLeftCorner<3, 3>().isIdentity(0);
}

bool coloured_icp(const PointArrays& source, const PointArrays& target, double distance, double* pose) {
  try {
    Eigen::Matrix4d::Map(pose) = registration::RegistrationColoredICP(to_open3d(source), to_open3d(target),
                                                                      distance, Eigen::Matrix4d(pose))
                                     .transformation_;
  } catch (const std::runtime_error&) {
    return false;
  }
  return Eigen::Matrix4d(pose).allFinite();
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): the name is kSymbol.
extern "C" const Functions reconstruct_open3d_1{fpfh, fast_global_registration, coloured_icp};

}  // namespace reconstruct::open3d_module
