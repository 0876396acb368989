#include "methods/open3d/methods.h"

#include <dlfcn.h>

#include <filesystem>
#include <numeric>

#include "core/statistics.h"
#include "methods/open3d/interface.h"
#include "registration/coloured_icp.h"
#include "registration/fpfh.h"

namespace reconstruct {
namespace {

struct Open3dModule {
  const open3d_module::Functions* functions = nullptr;
  std::string problem;
};

/// The file that this code is in: the program, the library or the Python module.
std::filesystem::path own_file() {
  Dl_info info{};
  dladdr(&kOpen3dFeatures, &info);
  const std::filesystem::path file = info.dli_fname == nullptr ? "" : info.dli_fname;
  std::error_code error;
  return std::filesystem::canonical(
      file.filename().string().find(".so") == std::string::npos ? "/proc/self/exe" : file, error);
}

Open3dModule load_module() {
  const std::filesystem::path folder = own_file().parent_path();
  for (const char* place : {".", "bin", "../" RECONSTRUCT_LIBDIR}) {
    const std::filesystem::path file = folder / place / "reconstruct_open3d.so";
    if (std::error_code error; !std::filesystem::exists(file, error)) continue;
    void* library = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
    const void* symbol = library == nullptr ? nullptr : dlsym(library, open3d_module::kSymbol);
    if (symbol == nullptr) return {nullptr, dlerror()};
    return {static_cast<const open3d_module::Functions*>(symbol)};
  }
  return {nullptr, "reconstruct_open3d.so is not installed"};
}

const Open3dModule& open3d() {
  static const Open3dModule loaded = load_module();
  return loaded;
}

open3d_module::PointArrays arrays_of(const Cloud& cloud) {
  const auto first = [](const Points& values) { return values.empty() ? nullptr : values.front().data(); };
  return {cloud.points.size(), first(cloud.points), first(cloud.normals), first(cloud.colours)};
}

Features describe_by_open3d(const PlaceContent& place) {
  constexpr size_t kMaxFeatures = 4000;  // Matching them takes the square of that.
  const Cloud& cloud = place.surface.cloud;
  if (cloud.points.empty()) return {};
  Descriptors all(cloud.points.size(), open3d_module::kFpfhLength);
  open3d().functions->fpfh(arrays_of(cloud), kFpfhRadius * place.surface.voxel, all.data());
  std::vector<int> kept(cloud.points.size());
  std::iota(kept.begin(), kept.end(), 0);
  kept = spread(kept, kMaxFeatures);
  Features features{{}, all(kept, Eigen::all)};
  for (const int i : kept) features.points.push_back(cloud.points[i]);
  return features;
}

std::optional<Pose> align_by_open3d(const Matches& matches, double voxel) {
  const Eigen::Matrix3Xf source = matches.source.cast<float>();
  const Eigen::Matrix3Xf target = matches.target.cast<float>();
  const size_t count = matches.size();
  Eigen::Matrix4d pose;
  if (count < 3 || !open3d().functions->fast_global_registration(
                       {count, source.data()}, {count, target.data()}, kInlierVoxels * voxel, pose.data()))
    return std::nullopt;
  return orthonormalised(Pose(pose));
}

}  // namespace

const FeatureKind kOpen3dFeatures{"open3d_fpfh", describe_by_open3d, align_by_open3d};

const std::string& open3d_problem() { return open3d().problem; }

Registration register_by_open3d(const CloudPyramid& source, const CloudPyramid& target, const Pose& initial) {
  Eigen::Matrix4d pose = initial.matrix();
  for (size_t level = 0; level < source.size(); ++level) {
    const Cloud probes = thinned(source[level].cloud, kColouredPairing.probes);
    if (!open3d().functions->coloured_icp(arrays_of(probes), arrays_of(target[level].cloud),
                                          kColouredPairing.reach_in_voxels * target[level].voxel,
                                          pose.data()))
      return {initial};
  }
  return assessed_at(source.back(), target.back(), orthonormalised(Pose(pose)));
}

}  // namespace reconstruct
