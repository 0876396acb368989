// Where the project has code of its own instead of a library's: the two side by side, on one thread.

#include <benchmark/benchmark.h>

#include <open3d/pipelines/registration/ColoredICP.h>
#include <open3d/pipelines/registration/FastGlobalRegistration.h>
#include <open3d/pipelines/registration/Feature.h>
#include <open3d/pipelines/registration/Registration.h>
#include <opencv2/imgcodecs.hpp>

#include "core/opencv_view.h"
#include "inputs.h"
#include "io/file.h"
#include "io/images/codecs.h"
#include "registration/coloured_icp.h"
#include "registration/fgr.h"
#include "registration/fpfh.h"
#include "registration/matching.h"
#include "repeat.h"
#include "support/open3d_bridge.h"

namespace reconstruct::benchmarks {
namespace {

std::vector<uint8_t> colour_png() {
  std::vector<uint8_t> bytes;
  cv::imencode(".png", as_mat(room().images(0).colour), bytes, {cv::IMWRITE_PNG_COMPRESSION, 2});
  return bytes;
}

void png_ours(benchmark::State& state) {
  const std::vector<uint8_t> bytes = colour_png();
  for ([[maybe_unused]] auto iteration : state) decode_png(bytes_of(bytes.data(), bytes.size()));
}

void png_opencv(benchmark::State& state) {
  const std::vector<uint8_t> bytes = colour_png();
  for ([[maybe_unused]] auto iteration : state) cv::imdecode(bytes, cv::IMREAD_UNCHANGED);
}

/// Two overlapping submaps in one frame, and a guess that is 3 cm and 1° off.
struct SubmapPair {
  static IndexedCloud fused(size_t first) {
    const std::vector<PosedFrame> batch = room_batch();
    SurfelMap map;
    for (size_t i = first; i < first + 6; ++i) map.fuse(batch[i]);
    return {to_cloud(map.take()), 0.02};
  }

  void report_error(const Pose& found, benchmark::State& state) const {
    state.counters["error_mm"] = 1000 * rms_displacement(source.cloud.points, found, Pose::Identity());
  }

  IndexedCloud source = fused(0);
  IndexedCloud target = fused(3);
  Pose guess = exp_se3((Vector6() << 0.02, -0.01, 0.02, 0.01, 0.01, -0.01).finished());
};

void icp_ours(benchmark::State& state) {
  const SubmapPair pair;
  Pose found;
  repeat(state, [&] {
    found = run_icp(pair.source, {pair.target.cloud, 0.02}, pair.guess, 20).target_from_source;
  });
  pair.report_error(found, state);
}

void icp_open3d(benchmark::State& state) {
  namespace o3d = open3d::pipelines::registration;
  const SubmapPair pair;
  const auto source = to_open3d(thinned(pair.source.cloud, 2000));
  const auto target = to_open3d(pair.target.cloud);
  Pose found;
  repeat(state, [&] {
    found = o3d::RegistrationICP(source, target, 0.05, pair.guess.matrix(),
                                 o3d::TransformationEstimationPointToPlane(), {1e-6, 1e-6, 20})
                .transformation_;
  });
  pair.report_error(found, state);
}

void coloured_icp_ours(benchmark::State& state) {
  const SubmapPair pair;
  Pose found;
  repeat(state, [&] {
    found = run_coloured_icp(pair.source, {pair.target.cloud, 0.02}, pair.guess).target_from_source;
  });
  pair.report_error(found, state);
}

void coloured_icp_open3d(benchmark::State& state) {
  const SubmapPair pair;
  const auto source = to_open3d(thinned(pair.source.cloud, kColouredPairing.probes));
  const auto target = to_open3d(pair.target.cloud);
  Pose found;
  repeat(state, [&] {
    found = open3d::pipelines::registration::RegistrationColoredICP(source, target, 0.03, pair.guess.matrix())
                .transformation_;
  });
  pair.report_error(found, state);
}

void fpfh_ours(benchmark::State& state) {
  const Cloud cloud = voxel_downsample(SubmapPair::fused(0).cloud, 0.05);
  repeat(state, [&] { benchmark::DoNotOptimize(fpfh_descriptors(cloud, 0.25)); });
}

void fpfh_open3d(benchmark::State& state) {
  const auto cloud = to_open3d(voxel_downsample(SubmapPair::fused(0).cloud, 0.05));
  repeat(state, [&] {
    open3d::pipelines::registration::ComputeFPFHFeature(cloud,
                                                        open3d::geometry::KDTreeSearchParamHybrid(0.25, 80));
  });
}

/// 300 matches with 5 mm of noise, of which one in four is true.
Matches noisy_matches() {
  Matches matches{Eigen::Matrix3Xd::Random(3, 300), Eigen::Matrix3Xd::Random(3, 300)};
  matches.target.leftCols(75) = matches.source.leftCols(75) + 0.009 * Eigen::Matrix3Xd::Random(3, 75);
  return matches;
}

void ransac_ours(benchmark::State& state) {
  const Matches matches = noisy_matches();
  Pose found;
  repeat(state, [&] { found = align_by_ransac(matches, 0.03).value(); });
  state.counters["error_mm"] = 1000 * displacement(found, 1);
}

void fgr_ours(benchmark::State& state) {
  const Matches matches = noisy_matches();
  Pose found;
  repeat(state, [&] { found = align_by_fgr(matches, 0.03).value(); });
  state.counters["error_mm"] = 1000 * displacement(found, 1);
}

struct Open3dMatches {
  Open3dMatches() {
    const Matches matches = noisy_matches();
    for (int i = 0; i < matches.size(); ++i) {
      source.points_.emplace_back(matches.source.col(i));
      target.points_.emplace_back(matches.target.col(i));
      pairs.emplace_back(i, i);
    }
  }

  open3d::geometry::PointCloud source;
  open3d::geometry::PointCloud target;
  open3d::pipelines::registration::CorrespondenceSet pairs;
};

void fgr_open3d(benchmark::State& state) {
  const Open3dMatches matches;
  Pose found;
  repeat(state, [&] {
    found = open3d::pipelines::registration::FastGlobalRegistrationBasedOnCorrespondence(
                matches.source, matches.target, matches.pairs)
                .transformation_;
  });
  state.counters["error_mm"] = 1000 * displacement(found, 1);
}

void ransac_open3d(benchmark::State& state) {
  namespace o3d = open3d::pipelines::registration;
  const Open3dMatches matches;
  const o3d::CorrespondenceCheckerBasedOnEdgeLength lengths(0.9);
  const o3d::CorrespondenceCheckerBasedOnDistance distances(0.03);
  Pose found;
  repeat(state, [&] {
    found = o3d::RegistrationRANSACBasedOnCorrespondence(matches.source, matches.target, matches.pairs, 0.03,
                                                         o3d::TransformationEstimationPointToPoint(), 3,
                                                         {lengths, distances})
                .transformation_;
  });
  state.counters["error_mm"] = 1000 * displacement(found, 1);
}

BENCHMARK(png_ours);
BENCHMARK(png_opencv);
BENCHMARK(icp_ours);
BENCHMARK(icp_open3d);
BENCHMARK(coloured_icp_ours);
BENCHMARK(coloured_icp_open3d);
BENCHMARK(fpfh_ours);
BENCHMARK(fpfh_open3d);
BENCHMARK(fgr_ours);
BENCHMARK(fgr_open3d);
BENCHMARK(ransac_ours);
BENCHMARK(ransac_open3d);

}  // namespace
}  // namespace reconstruct::benchmarks
