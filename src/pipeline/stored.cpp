#include "pipeline/stored.h"

#include <fmt/core.h>

#include "core/parallel.h"
#include "io/results/feature_files.h"
#include "io/results/g2o.h"
#include "io/results/ply.h"
#include "pipeline/workspace.h"
#include "tracking/colour_check.h"

namespace reconstruct {

std::string files::frame(int position) { return fmt::format("{:06}.frame", position); }
std::string files::submap_surfels(size_t submap) { return fmt::format("{:04}.ply", submap); }
std::string files::submap_features(size_t submap) { return fmt::format("{:04}.sift", submap); }
std::string files::submap_descriptors(size_t submap) { return fmt::format("{:04}.descriptors", submap); }

Stored::Stored(fs::path root, const Backend& backend)
    : root_(std::move(root)),
      index_(read_record<FrameIndex>(stage_folder(root_, "preprocess") / files::kFrames)) {
  const auto load = [folder = stage_folder(root_, "preprocess"), positions = index_.positions](
                        int frame, WithColour with_colour) {
    return read_frame(folder / files::frame(positions[frame]), with_colour);
  };
  frames_ = {index_.sensor, static_cast<int>(index_.times.size()), load, &backend};
}

Odometry Stored::odometry() const {
  return Odometry(read_record<std::vector<TrackedFrame>>(stage_folder(root_, "odometry") / files::kOdometry));
}

AlignmentOptions Stored::alignment(const AlignmentOptions& given) const {
  return read_record<ColourVerdict>(stage_folder(root_, "odometry") / files::kColour).unregistered
             ? leaning_on_geometry(given)
             : given;
}

ViewCache Stored::keyframe_views(const Odometry& odometry, int samples) const {
  constexpr size_t kBudget = size_t{950} << 20;  // bytes
  const size_t view_bytes = size_t{13} * sensor().camera.pixels() + size_t{64} * samples;
  return {std::max<size_t>(kBudget / view_bytes, 32), [this, &odometry, samples](int keyframe) {
            return View(frames_.pyramid(odometry.keyframes()[keyframe]), samples);
          }};
}

Cloud Stored::submap_cloud(size_t submap) const {
  const fs::path file = stage_folder(root_, "submaps") / files::submap_surfels(submap);
  return has_vertices(file) ? read_ply_cloud(file) : Cloud();
}

SurfelDescriptors Stored::submap_descriptors(size_t submap) const {
  return read_descriptors(stage_folder(root_, "descriptors") / files::submap_descriptors(submap));
}

std::vector<Submap> Stored::submaps() const {
  return read_record<std::vector<Submap>>(stage_folder(root_, "submaps") / files::kSubmaps);
}

std::vector<Place> Stored::places() const {
  const std::vector<Submap> all = submaps();
  return parallel_map(all.size(), [&](size_t i) {
    return Place{all[i],
                 {submap_cloud(i), submap_voxel(sensor())},
                 read_features(stage_folder(root_, "submaps") / files::submap_features(i))};
  });
}

std::vector<Place> Stored::described_places() const {
  std::vector<Place> all = places();
  parallel_for(all.size(),
               [&](size_t i) { add_descriptors(submap_cloud(i), submap_descriptors(i), all[i]); });
  return all;
}

std::vector<Loop> Stored::loops() const {
  return read_record<std::vector<Loop>>(stage_folder(root_, "loops") / files::kLoops);
}

PoseGraph Stored::graph(std::string_view stage, const Odometry& odometry) const {
  PoseGraph graph = read_g2o(stage_folder(root_, stage) / files::kGraph).graph;
  for (size_t i = 0; i < graph.edges.size(); ++i) graph.edges[i].is_loop = i >= odometry.graph().edges.size();
  return graph;
}

std::vector<FramePose> Stored::poses(std::string_view stage) const {
  return read_record<std::vector<FramePose>>(stage_folder(root_, stage) / files::kPoses);
}

Trajectory Stored::trajectory(const std::vector<FramePose>& poses, int component) const {
  Trajectory trajectory;
  for (const int i : frames_of_component(poses, component))
    trajectory.push_back({times()[i], poses[i].world_from_camera});
  return trajectory;
}

}  // namespace reconstruct
