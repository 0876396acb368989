// The parts of scripts/descriptor_experiments.py that need the program's insides. WORKSPACE has been run up
// to `submaps` on a dataset with reference poses.
//
// usage: experiments register WORKSPACE TRIALS [MODEL]   prints the errors of controlled registration
//        experiments place WORKSPACE TRIALS [MODEL]      prints those of frames that are placed with no guess
//        experiments relight WORKSPACE FOLDER            writes a dataset whose light changes midway

#include <fmt/core.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <random>

#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "io/images/image_file.h"
#include "io/results/trajectory_file.h"
#include "methods/descriptors/fusion.h"
#include "methods/descriptors/keypoints.h"
#include "pipeline/inputs/side_inputs.h"
#include "pipeline/stored/stored.h"
#include "real_frames.h"
#include "registration/features.h"
#include "registration/fpfh.h"
#include "registration/normals.h"
#include "registration/register.h"
#include "tools/synth/lighting.h"

namespace reconstruct {
namespace {

void write_relit_dataset(const Stored& stored, const std::vector<FramePose>& poses, const fs::path& folder) {
  const Camera& camera = stored.frames().sensor.camera;
  for (const char* name : {"rgb", "depth"}) fs::create_directories(folder / name);
  parallel_for(poses.size(), [&](size_t i) {
    if (poses[i].component != 0) return;
    const Frame frame = relit(with_pixels(stored.frames().load(i, WithColour::kYes)), stored.frames().sensor,
                              poses[i].world_from_camera, std::clamp(3.0 * i / poses.size() - 1, 0.0, 1.0));
    Image<uint16_t> depth(camera.width, camera.height);
    const cv::Mat inverse_depth = as_mat(frame.inverse_depth);
    cv::Mat(5000 / inverse_depth).setTo(0, inverse_depth == 0).convertTo(as_mat(depth), CV_16U);
    write_png(folder / fmt::format("rgb/{:.6f}.png", stored.frames().stamp(i)), frame.colour);
    write_png(folder / fmt::format("depth/{:.6f}.png", stored.frames().stamp(i)), depth);
  });
  write_tum_trajectory(folder / "groundtruth.txt", stored.frames().trajectory(poses));
  write_file(folder / "calibration.txt",
             fmt::format("{} {} {} {}\n", camera.fx, camera.fy, camera.cx, camera.cy));
}

/// Fused at the reference poses, and given in the frame of the anchor.
struct TrueSubmap {
  Pose world_from_anchor;
  CloudPyramid as_recorded;
  CloudPyramid in_other_light;
};

std::vector<TrueSubmap> true_submaps(const Stored& stored, const std::vector<FramePose>& poses,
                                     const DescriptorNetwork& network) {
  const Odometry odometry = stored.odometry();
  Frames relit_frames = stored.frames();
  relit_frames.load = [&](int i, WithColour) {
    return relit(with_pixels(stored.frames().load(i, WithColour::kYes)), stored.frames().sensor,
                 poses[i].world_from_camera);
  };
  std::vector<Submap> submaps = stored.submaps().list();
  const auto anchor_of = [&](const Submap& submap) { return odometry.keyframes()[submap.anchor()]; };
  std::erase_if(submaps, [&](const Submap& submap) { return poses[anchor_of(submap)].component != 0; });
  return parallel_map(submaps.size(), [&](size_t i) {
    Submap& submap = submaps[i];
    std::erase_if(submap.frames, [&](int frame) { return poses[frame].component != 0; });
    const auto fused = [&](const Frames& frames) {
      Cloud cloud = to_cloud(fuse_submap(submap, odometry, poses, frames));
      cloud.descriptors = fuse_descriptors(cloud, submap, odometry, poses, frames, network).values;
      return build_cloud_pyramid(cloud, submap_voxel(stored.frames().sensor));
    };
    return TrueSubmap{poses[anchor_of(submap)].world_from_camera, fused(stored.frames()),
                      fused(relit_frames)};
  });
}

/// Up to 10 cm and 5°, each in any direction.
Pose disturbance(size_t seed) {
  std::mt19937 random(seed);
  Vector6 twist;
  for (double& value : twist) value = std::normal_distribution<>()(random);
  twist.head<3>() *= std::uniform_real_distribution<>(0, 0.1)(random) / twist.head<3>().norm();
  twist.tail<3>() *= std::uniform_real_distribution<>(0, 5 * kDegree)(random) / twist.tail<3>().norm();
  return exp_se3(twist);
}

/// Per light and cost, the errors in metres and degrees of pairs that overlap by 30%.
nlohmann::ordered_json controlled_registration(const std::vector<TrueSubmap>& submaps, size_t trials) {
  using Pair = std::pair<const TrueSubmap*, const TrueSubmap*>;
  const auto truth = [](const Pair& pair) {
    return pair.second->world_from_anchor.inverse() * pair.first->world_from_anchor;
  };
  std::vector<Pair> pairs;
  for (size_t target = 0; target < submaps.size(); ++target) {
    for (size_t source = 0; source < target; ++source) {
      const Pair pair{&submaps[source], &submaps[target]};
      if (cloud_overlap(pair.first->as_recorded[1], pair.second->as_recorded[1], truth(pair)) >= 0.3)
        pairs.push_back(pair);
    }
  }
  if (pairs.empty()) throw std::runtime_error("no two submaps overlap");
  nlohmann::ordered_json errors;
  for (const bool changed : {false, true}) {
    for (const std::string& cost : registration_costs()) {
      errors[changed ? "changed" : "same"][cost] = parallel_map(trials, [&](size_t trial) {
        const Pair& pair = pairs[trial * pairs.size() / trials];
        const CloudPyramid& target = changed ? pair.second->in_other_light : pair.second->as_recorded;
        const Pose error = truth(pair).inverse() * register_densely(pair.first->as_recorded, target,
                                                                    truth(pair) * disturbance(trial), cost)
                                                       .target_from_source;
        return std::array{error.translation().norm(), rotation_angle(error) / kDegree};
      });
    }
  }
  return errors;
}

/// By the name of the feature. SIFT and the network each get as many keypoints as `localize` takes.
std::map<std::string, Features> features_of(const Frame& frame, const Sensor& sensor,
                                            const DescriptorNetwork& network) {
  constexpr int kKeypoints = 800;
  const Pyramid pyramid = build_pyramid(frame, sensor);
  const double voxel = submap_voxel(sensor);
  return {{"fpfh", fpfh_features(voxel_downsample(surface_of(pyramid[1].depth), voxel), voxel, kKeypoints)},
          {"sift", sift_features(pyramid.front(), kKeypoints)},
          {"learned", lifted(learned_keypoints(frame, network, kKeypoints), pyramid.front().depth)}};
}

/// Per light and feature, the errors in metres and degrees of RANSAC's pose. None gives the largest.
nlohmann::ordered_json placements(const Stored& stored, const std::vector<FramePose>& poses,
                                  const DescriptorNetwork& network, size_t trials) {
  const Frames& frames = stored.frames();
  const std::vector<FramePair> pairs = real_pairs(stored, poses, trials);
  const auto described = parallel_map(pairs.size(), [&](size_t i) {
    const Frame target = with_pixels(frames.load(pairs[i].target, WithColour::kYes));
    const auto of = [&](const Frame& frame) { return features_of(frame, frames.sensor, network); };
    return std::array{of(with_pixels(frames.load(pairs[i].source, WithColour::kYes))), of(target),
                      of(relit(target, frames.sensor, poses[pairs[i].target].world_from_camera))};
  });
  nlohmann::ordered_json errors;
  for (size_t i = 0; i < pairs.size(); ++i) {
    for (const auto& [name, source] : described[i][0]) {
      for (const bool changed : {false, true}) {
        const std::optional<Pose> found =
            align_by_ransac(match_mutually(source, described[i][changed ? 2 : 1].at(name)),
                            kInlierVoxels * submap_voxel(frames.sensor));
        const Pose error = pairs[i].target_from_source.inverse() * found.value_or(Pose::Identity());
        errors[changed ? "changed" : "same"][name].push_back(
            found ? std::array{error.translation().norm(), rotation_angle(error) / kDegree}
                  : std::array{std::numeric_limits<double>::max(), 180.0});
      }
    }
  }
  return errors;
}

void run(const Words& arguments) {
  const bool relight = arguments.size() == 3 && arguments[0] == "relight";
  if (!relight && (arguments.size() < 3 || (arguments[0] != "register" && arguments[0] != "place")))
    throw std::runtime_error(
        "usage: experiments register|place WORKSPACE TRIALS [MODEL] | relight WORKSPACE FOLDER");
  const Stored stored(arguments[1]);
  const std::vector<FramePose> poses = reference_poses(arguments[1], stored);
  if (relight) return write_relit_dataset(stored, poses, arguments[2]);
  DescriptorOptions options;
  if (arguments.size() > 3) options.model.assign(arguments[3]);
  const DescriptorNetwork network = load_network(options);
  const size_t trials = std::stoul(arguments[2]);
  std::cout << (arguments[0] == "place"
                    ? placements(stored, poses, network, trials)
                    : controlled_registration(true_submaps(stored, poses, network), trials))
            << '\n';
}

}  // namespace
}  // namespace reconstruct

int main(int argc, char** argv) {
  try {
    reconstruct::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 2;
  }
}
