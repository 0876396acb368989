// usage: registration_benchmark PAIRS RANDOM_WEIGHTS
//        registration_benchmark --frames WORKSPACE...
// Prints the tables of docs/registration.md. PAIRS holds folders with Depth_0000.ply, Depth_0001.ply and
// gt.log. Each WORKSPACE is of a dataset with reference poses.
#include <fmt/format.h>

#include "core/parallel.h"
#include "core/resources.h"
#include "core/statistics.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "methods/cvo/search.h"
#include "methods/equivariant/registration.h"
#include "real_frames.h"
#include "registration/fgr.h"
#include "registration/fpfh.h"
#include "registration/normals.h"
#include "registration/register.h"
#include "support/shapes.h"

namespace reconstruct {
namespace {

struct Trial {
  Cloud source;
  Cloud target;
  Pose target_from_source;
};

using Method = std::function<std::optional<Pose>(const Cloud& source, const Cloud& target)>;

std::vector<Trial> shape_trials() {
  constexpr int kFirstSeed = 1000;  // The tests take the lower ones.
  return map_in_turn(100, [](int i) {
    const test::ShapePair pair(kFirstSeed + i, 90 * kDegree);
    return Trial{pair.source, pair.target, pair.target_from_source};
  });
}

/// Each pair from several starts that are `angle` away from the truth.
std::vector<Trial> scan_trials(const fs::path& folder, double angle) {
  constexpr int kStarts = 6;
  std::vector<fs::path> pairs(fs::directory_iterator(folder), {});
  std::ranges::sort(pairs);
  test::ShapePair axes(0, 0);
  std::vector<Trial> trials;
  for (const fs::path& pair : pairs) {
    const Cloud target = read_ply_cloud(pair / "Depth_0000.ply");
    const Cloud source = transformed(read_ply_cloud(pair / "Depth_0001.ply"),
                                     read_log_trajectory(pair / "gt.log").at(0).world_from_camera);
    const Eigen::Translation3d centre(centroid(source.points));
    for (int start = 0; start < kStarts; ++start) {
      const Pose truth =
          centre * Eigen::AngleAxisd(angle, axes.direction().cast<double>().normalized()) * centre.inverse();
      trials.push_back({transformed(source, truth.inverse()), target, truth});
    }
  }
  return trials;
}

/// 1,024 points of each frame, without normals or colour, as Zhang 2024 takes them.
std::vector<Trial> frame_trials(const fs::path& workspace) {
  constexpr size_t kPairs = 20;
  const Stored stored(workspace);
  const auto cloud_of = [&](int frame) {
    return Cloud{
        spread(surface_of(load_pyramid(stored.frames(), frame, cpu_backend()).front().depth).points, 1024)};
  };
  std::vector<Trial> trials;
  for (const FramePair& pair : real_pairs(stored, reference_poses(workspace, stored), kPairs))
    trials.push_back({cloud_of(pair.source), cloud_of(pair.target), pair.target_from_source});
  return trials;
}

/// About the spacing of the points, or a sixteenth of the cloud if they are denser.
double voxel_for(const Cloud& cloud) {
  return spread_radius(cloud.points) * std::max(1.0 / 16, 4 / std::sqrt(cloud.points.size()));
}

CloudPyramid with_normals(const Cloud& cloud, double voxel) {
  Cloud thin = voxel_downsample(cloud, voxel / 3);
  if (thin.normals.empty()) thin.normals = estimate_normals(thin.points, 2 * voxel);
  return build_cloud_pyramid(thin, voxel);
}

std::optional<Pose> by_icp(const Cloud& source, const Cloud& target) {
  const double voxel = voxel_for(target);
  const Pose start(Eigen::Translation3d(centroid(target.points) - centroid(source.points)));
  return register_densely(with_normals(source, voxel), with_normals(target, voxel), start, "geometric")
      .target_from_source;
}

std::optional<Pose> by_fgr(const Cloud& source, const Cloud& target) {
  const double voxel = voxel_for(target);
  const auto describe = [&](const Cloud& cloud) {
    return fpfh_features(with_normals(cloud, voxel)[1].cloud, voxel, 5000);
  };
  return align_by_fgr(match_mutually(describe(source), describe(target)), kInlierVoxels * voxel);
}

std::optional<Pose> by_plain_kernel(const Cloud& source, const Cloud& target) {
  EncodedPair pair(source.points, target.points, VectorEncoder());
  pair.drop_vectors();
  return pair.climb();
}

std::optional<Pose> pose_in(const std::optional<Registration>& found) {
  return found ? std::optional(found->target_from_source) : std::nullopt;
}

/// A method that gives no pose is charged the start's error.
std::string measure(const Method& method, const std::vector<Trial>& trials) {
  const Stopwatch clock;
  std::vector<double> errors;
  for (const auto& [source, target, truth] : trials)
    errors.push_back(rotation_angle(truth.inverse() * method(source, target).value_or(Pose::Identity())) /
                     kDegree);
  const double right = std::ranges::count_if(errors, [](double error) { return error < 5; });
  return fmt::format("{:.1f}° / {:.1f}°, {:.0f}%, {:.2f} s", mean(errors), median(errors),
                     100 * right / trials.size(), clock.seconds() / trials.size());
}

using Methods = std::vector<std::pair<std::string, Method>>;

Methods plain_methods() {
  return {{"ICP", by_icp},
          {"FGR", by_fgr},
          {"`register`",
           [](const Cloud& source, const Cloud& target) { return pose_in(register_clouds(source, target)); }},
          {"`--method cvo`",
           [](const Cloud& source, const Cloud& target) {
             double score = 0;
             return pose_in(register_by_correlation(source, target, nullptr, &score));
           }},
          {"Plain CVO", by_plain_kernel}};
}

void add_equivariant(const VectorEncoder& encoder, const std::string& weights, Methods& methods) {
  methods.emplace_back("The wide kernel alone, " + weights, [=](const Cloud& source, const Cloud& target) {
    return EncodedPair(source.points, target.points, encoder).climb();
  });
  methods.emplace_back("`--method equivariant`, " + weights, [=](const Cloud& source, const Cloud& target) {
    return pose_in(register_equivariantly(source, target, encoder));
  });
}

void print_table(const Words& arguments) {
  Methods methods = plain_methods();
  std::vector<std::pair<std::string, std::vector<Trial>>> columns;
  if (arguments[0] == "--frames") {
    for (size_t i = 1; i < arguments.size(); ++i)
      columns.emplace_back(fs::path(arguments[i]).filename(), frame_trials(arguments[i]));
    methods.emplace(methods.begin(), "No motion", [](const Cloud&, const Cloud&) { return std::nullopt; });
  } else {
    columns = {{"Unseen shapes, from 90°", shape_trials()},
               {"Range images, from 15°", scan_trials(arguments[0], 15 * kDegree)},
               {"Range images, from 90°", scan_trials(arguments[0], 90 * kDegree)}};
    add_equivariant(VectorEncoder(read_file(arguments[1]), arguments[1]), "random weights", methods);
  }
  add_equivariant(VectorEncoder(), "trained", methods);
  fmt::print("| Method |");
  for (const auto& column : columns) fmt::print(" {} |", column.first);
  fmt::print("\n|{}\n", fmt::join(Words(columns.size() + 1, "---|"), ""));
  for (const auto& [name, method] : methods) {
    fmt::print("| {} |", name);
    for (const auto& column : columns) fmt::print(" {} |", measure(method, column.second));
    fmt::print("\n");
    std::fflush(stdout);
  }
}

}  // namespace
}  // namespace reconstruct

int main(int argc, char** argv) {
  try {
    if (argc < 3)
      throw std::invalid_argument(
          "usage: registration_benchmark PAIRS RANDOM_WEIGHTS | --frames WORKSPACE...");
    reconstruct::print_table({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 2;
  }
}
