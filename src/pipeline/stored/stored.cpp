#include "pipeline/stored/stored.h"

#include <fmt/core.h>

#include "core/parallel.h"
#include "io/results/feature_files.h"
#include "io/results/frame_file.h"
#include "io/results/g2o.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "methods/descriptors/fusion.h"
#include "workspace/workspace.h"

namespace reconstruct {
namespace {

/// Release 0.1.0 lists no frame as being without colour when all are, and only its files show that.
bool is_released_depth_only(const FrameIndex& index, const StageFiles& preprocess) {
  if (!index.without_colour.empty()) return false;
  const std::string name = files::frame(index.positions.front());
  const Frame first = decode_frame(preprocess.read(name), preprocess.folder() / name, WithColour::kNo);
  return std::ranges::count(first.grey.pixels, kPlainGrey) == std::ssize(first.grey.pixels);
}

}  // namespace

std::string files::part_folder(int number) { return number == 0 ? "" : fmt::format("segments/{}/", number); }
std::string files::trajectory_of(int recording) { return fmt::format("trajectory-{}.txt", recording + 1); }
std::string files::camera_of(int recording) { return name_for("camera", recording) + ".json"; }
std::string files::corrections_of(int recording) { return name_for("corrections", recording) + ".json"; }
std::string files::of_tile(int component, size_t tile, const std::string& name) {
  return fmt::format("{}/{}-{}-{}", kTiles, component, tile, name);
}
std::string files::simplified_tile(size_t tile) { return fmt::format("simplified-{}.ply", tile); }
std::string files::frame(int position) { return fmt::format("{:06}.frame", position); }
std::string files::submap_surfels(size_t submap) { return fmt::format("{:04}.ply", submap); }
std::string files::submap_features(size_t submap) { return fmt::format("{:04}.sift", submap); }
std::string files::submap_descriptors(size_t submap) { return fmt::format("{:04}.descriptors", submap); }

void write_trajectories(const Frames& frames, const std::vector<FramePose>& poses, const StageFiles& stage,
                        int component, WithLog with_log) {
  const std::string folder = files::part_folder(component);
  for (int i = 0, written = 0; i < frames.recordings(); ++i) {
    const Trajectory own = frames.recording(i).trajectory(frames.share_of(i, poses), component);
    if (own.empty()) continue;
    if (frames.recordings() > 1) stage.write(folder + files::trajectory_of(i), tum_text(own));
    if (written++ > 0) continue;
    stage.write(folder + files::kTrajectory, tum_text(own));
    if (with_log == WithLog::kYes) stage.write(folder + "trajectory.log", log_text(own));
  }
}

Frames load_frames(const StageFiles& preprocess) {
  return load_frames(preprocess.read_record<FrameIndex>(files::kFrames), preprocess);
}

Frames load_frames(FrameIndex index, const StageFiles& preprocess) {
  Frames frames(index.sensor, index.times.size());
  const bool is_depth_only = is_released_depth_only(index, preprocess);
  for (int i = 0; FrameInfo & info : frames.info) {
    info.position = index.positions[i];
    if (!index.depths.empty()) info.scene_depth = index.depths[i];
    if (!index.depth_delays.empty()) info.depth_delay = index.depth_delays[i];
    info.has_colour = !std::ranges::binary_search(index.without_colour, i++) && !is_depth_only;
  }
  frames.timeline = Timeline(std::move(index.times));
  frames.device_poses = std::move(index.device_poses);
  frames.load = [preprocess, info = std::make_shared<const std::vector<FrameInfo>>(frames.info)](
                    int i, WithColour with_colour) {
    const std::string name = files::frame((*info)[i].position);
    Frame frame = decode_frame(preprocess.read(name), preprocess.folder() / name, with_colour);
    if ((*info)[i].has_colour) return frame;
    return without_colour(std::move(frame));
  };
  return frames;
}

Interpretation load_interpretation(const StageFiles& preprocess) {
  return preprocess.has(files::kInterpretation)
             ? preprocess.read_record<Interpretation>(files::kInterpretation)
             : Interpretation();
}

Corrections read_corrections(const StageFiles& stage, const std::string& name, const Camera& camera) {
  const std::string text = stage.read(name);
  auto corrections = parse_record_file<Corrections>(text, stage.folder() / name);
  // Release b8dc65e stored no prior, and its focal term was paraxial.
  if (text.find("\"prior\"") == std::string::npos)
    corrections.terms = from_paraxial(corrections.terms, camera);
  return corrections;
}

Odometry load_odometry(const StageFiles& odometry) {
  return Odometry(odometry.read_record<std::vector<TrackedFrame>>(files::kOdometry));
}

PoseGraph load_graph(const StageFiles& stage, const Odometry& odometry) {
  PoseGraph graph = parse_g2o(Table(stage.folder() / files::kGraph, stage.read(files::kGraph))).graph;
  for (size_t i = 0; i < graph.edges.size(); ++i) graph.edges[i].is_loop = i >= odometry.graph().edges.size();
  return graph;
}

Submaps::Submaps(StageFiles files, const Sensor& sensor)
    : sources_{{0, std::move(files)}},
      voxel_(submap_voxel(sensor)),
      list_(sources_.front().files.read_record<std::vector<Submap>>(files::kSubmaps)) {}

Submaps::Submaps(const std::vector<Submaps>& recordings, const Frames& frames)
    : voxel_(submap_voxel(frames.sensor)) {
  for (int i = 0; i < std::ssize(recordings); ++i) {
    sources_.emplace_back(recordings[i].sources_.front()).first = list_.size();
    const int first_keyframe = list_.empty() ? 0 : list_.back().keyframes.back() + 1;
    for (Submap submap : recordings[i].list()) {
      for (int& keyframe : submap.keyframes) keyframe += first_keyframe;
      for (int& frame : submap.frames) frame += frames.first_of(i);
      list_.push_back(std::move(submap));
    }
  }
}

const Submaps::Source& Submaps::source_of(size_t submap) const {
  return std::ranges::upper_bound(sources_, submap, {}, &Source::first)[-1];
}

Cloud Submaps::cloud(size_t submap) const {
  const Source& source = source_of(submap);
  const std::string name = files::submap_surfels(submap - source.first);
  return to_cloud(decode_surfels(source.files.read(name), source.files.folder() / name));
}

std::vector<Place> Submaps::places(size_t cached, WithDescriptors with_descriptors) const {
  const auto contents = std::make_shared<const Cache<PlaceContent>>(cached, [*this, with_descriptors](int i) {
    const Source& source = source_of(i);
    const std::string name = files::submap_features(i - source.first);
    PlaceContent content{{cloud(i), voxel_},
                         decode_features(source.files.read(name), source.files.folder() / name)};
    if (with_descriptors == WithDescriptors::kYes) add_descriptors(cloud(i), descriptors(i), content);
    return content;
  });
  return parallel_map(list_.size(),
                      [&](int i) { return Place(list_[i], [contents, i] { return (*contents)(i); }); });
}

SurfelDescriptors Submaps::descriptors(size_t submap) const {
  const Source& source = source_of(submap);
  const std::string name = files::submap_descriptors(submap - source.first);
  return decode_descriptors(source.descriptors.read(name), source.descriptors.folder() / name);
}

Stored::Stored(fs::path root, int recordings)
    : root_(std::move(root)),
      frames_(Frames::joined(
          map_in_turn(recordings, [&](int i) { return load_frames(stage("preprocess", i)); }))) {}

StageFiles Stored::stage(std::string_view name, int recording) const {
  return StageFiles(stage_folder(root_, name_for(name, recording)));
}

Frames Stored::corrected_frames(int recording) const {
  const Frames& own = frames_.recording(recording);
  for (const auto& [files, name] : {std::pair(stage("refine"), files::corrections_of(recording)),
                                    {stage("odometry", recording), files::kCorrections}}) {
    if (files.has(name)) return corrected(own, read_corrections(files, name, own.sensor.camera));
  }
  return own;
}

Odometry Stored::odometry() const {
  return Odometry::joined(
      map_in_turn(frames_.recordings(), [&](int i) { return load_odometry(stage("odometry", i)); }));
}

Submaps Stored::submaps() const {
  return {
      map_in_turn(frames_.recordings(), [&](int i) { return Submaps(stage("submaps", i), frames_.sensor); }),
      frames_};
}

std::vector<Loop> Stored::loops() const {
  return stage(frames_.parts.empty() ? "loops" : "join").read_record<std::vector<Loop>>(files::kLoops);
}

std::vector<FramePose> Stored::poses(std::string_view name) const {
  std::vector<FramePose> poses;
  for (int i = 0; i < frames_.recordings(); ++i) {
    const fs::path file =
        stage(name).folder() / (frames_.parts.empty() ? files::kTrajectory : files::trajectory_of(i));
    const Trajectory trajectory = fs::exists(file) ? read_tum_trajectory(file) : Trajectory();
    for (const int row : match_times(frames_.recording(i).timeline.stamps(), times_of(trajectory)))
      poses.push_back(row < 0 ? FramePose() : FramePose{0, trajectory[row].world_from_camera});
  }
  return poses;
}

}  // namespace reconstruct
