#pragma once

#include "io/results/frame_file.h"
#include "loops/places.h"
#include "pipeline/records.h"
#include "registration/align.h"

namespace reconstruct {

/// Names of the files in the stages' folders.
namespace files {
inline constexpr const char* kFrames = "frames.json";
inline constexpr const char* kOdometry = "odometry.json";
inline constexpr const char* kColour = "colour.json";
inline constexpr const char* kSubmaps = "submaps.json";
inline constexpr const char* kLoops = "loops.json";
inline constexpr const char* kPoses = "poses.json";
inline constexpr const char* kOverview = "overview.bin";
inline constexpr const char* kOverviewLabels = "overview_labels.json";
inline constexpr const char* kLabels = "labels.json";
inline constexpr const char* kPlanes = "planes.json";
inline constexpr const char* kPriors = "priors.json";
inline constexpr const char* kGraph = "graph.g2o";
inline constexpr const char* kTrajectory = "trajectory.txt";
std::string frame(int position);
std::string submap_surfels(size_t submap);
std::string submap_features(size_t submap);
std::string submap_descriptors(size_t submap);
}  // namespace files

/// Reads the finished stages of a workspace. Stages get their input in no other way, so a resumed run
/// computes exactly what an unbroken one does.
class Stored {
 public:
  explicit Stored(fs::path root, const Backend& backend = cpu_backend());

  const Sensor& sensor() const { return index_.sensor; }
  const std::vector<double>& times() const { return index_.times; }
  /// See FrameIndex.
  const std::vector<int>& positions() const { return index_.positions; }
  const Frames& frames() const { return frames_; }

  Odometry odometry() const;

  /// The options as given, unless odometry found that colour is not registered.
  AlignmentOptions alignment(const AlignmentOptions& given) const;

  /// Keeps a reference to `odometry`.
  ViewCache keyframe_views(const Odometry& odometry, int samples) const;

  std::vector<Submap> submaps() const;
  Cloud submap_cloud(size_t submap) const;
  SurfelDescriptors submap_descriptors(size_t submap) const;
  std::vector<Place> places() const;
  /// The same, with what the `descriptors` stage adds.
  std::vector<Place> described_places() const;
  std::vector<Loop> loops() const;

  /// The graph that a stage wrote: the edges of odometry, then loops.
  PoseGraph graph(std::string_view stage, const Odometry& odometry) const;
  std::vector<FramePose> poses(std::string_view stage) const;

  Trajectory trajectory(const std::vector<FramePose>& poses, int component = 0) const;

 private:
  fs::path root_;
  FrameIndex index_;
  Frames frames_;
};

}  // namespace reconstruct
