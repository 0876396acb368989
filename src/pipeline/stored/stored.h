#pragma once

#include "calibration/corrections.h"
#include "loops/places.h"
#include "pipeline/stored/records.h"
#include "registration/view.h"
#include "sensor/interpretation.h"
#include "workspace/plan.h"

namespace reconstruct {

/// Names of the files in the stages' folders.
namespace files {
inline constexpr const char* kFrames = "frames.json";
inline constexpr const char* kInterpretation = "interpretation.json";
inline constexpr const char* kOdometry = "odometry.json";
inline constexpr const char* kColour = "colour.json";
inline constexpr const char* kCorrections = "corrections.json";
inline constexpr const char* kCamera = "camera.json";
inline constexpr const char* kDevice = "device.json";
inline constexpr const char* kSubmaps = "submaps.json";
inline constexpr const char* kLoops = "loops.json";
inline constexpr const char* kPoses = "poses.json";
inline constexpr const char* kStoodStill = "stood_still.json";
inline constexpr const char* kGravity = "gravity.json";
inline constexpr const char* kUncertainty = "uncertainty.txt";
inline constexpr const char* kModel = "model.glb";
inline constexpr const char* kMesh = "mesh.ply";
inline constexpr const char* kSurfels = "surfels.ply";
inline constexpr const char* kSimplified = "simplified.ply";
inline constexpr const char* kVoxels = "voxels";  ///< A float for each vertex of the mesh.
inline constexpr const char* kTrust = "trust";    ///< A float for the label of each surfel.
inline constexpr const char* kTiles = "tiles";
inline constexpr const char* kPreview = "preview.png";
inline constexpr const char* kPieces = "model.pieces";
inline constexpr const char* kFusedParts = "parts.json";
inline constexpr const char* kVerdict = "verdict.json";
inline constexpr const char* kSurface = "surface.json";
inline constexpr const char* kTexturePlan = "texture.json";
inline constexpr const char* kRooms = "rooms.json";
inline constexpr const char* kLabelPoints = "label_points.json";
inline constexpr const char* kLabelNormals = "label_normals.json";
inline constexpr const char* kLabels = "labels.json";
inline constexpr const char* kSemanticMap = "semantic.rvm";
inline constexpr const char* kPlanes = "planes.json";
inline constexpr const char* kPriors = "priors.json";
inline constexpr const char* kGraph = "graph.g2o";
inline constexpr const char* kTrajectory = "trajectory.txt";
inline constexpr const char* kLiveTrajectory = "trajectory-live.txt";
inline constexpr const char* kLiveSurfels = "surfels-live.ply";
inline constexpr const char* kOnlineFigures = "online.json";
inline constexpr const char* kCapture = "capture";
/// The folder of a component's results within a stage, with its slash. It is empty for the largest.
std::string part_folder(int number);
/// Of one among several recordings, which count from 0 here and from 1 in the name.
std::string trajectory_of(int recording);
std::string camera_of(int recording);
std::string corrections_of(int recording);
/// One of the files of a tile, such as its kMesh.
std::string of_tile(int component, size_t tile, const std::string& name);
std::string simplified_tile(size_t tile);
std::string frame(int position);
std::string submap_surfels(size_t submap);
std::string submap_features(size_t submap);
std::string submap_descriptors(size_t submap);
}  // namespace files

enum class WithLog { kNo, kYes };

/// Writes one component's trajectory.txt for the first recording that it holds, and with several recordings,
/// a numbered file for each.
void write_trajectories(const Frames& frames, const std::vector<FramePose>& poses, const StageFiles& stage,
                        int component = 0, WithLog with_log = WithLog::kNo);

Frames load_frames(const StageFiles& preprocess);
/// The same for frames whose index is not stored beside them.
Frames load_frames(FrameIndex index, const StageFiles& preprocess);

/// How preprocessing read the recording.
Interpretation load_interpretation(const StageFiles& preprocess);

/// Those of any release. `camera` is that of the frames.
Corrections read_corrections(const StageFiles& stage, const std::string& name, const Camera& camera);

Odometry load_odometry(const StageFiles& odometry);

/// The graph that a stage wrote: the edges of odometry, then loops.
PoseGraph load_graph(const StageFiles& stage, const Odometry& odometry);

enum class WithDescriptors { kNo, kYes };

/// The submaps of a recording. Their surfels and features are decoded when they are asked for.
class Submaps {
 public:
  Submaps(StageFiles files, const Sensor& sensor);
  /// Of several recordings, numbered as their joined `frames` and their joined odometry are.
  Submaps(const std::vector<Submaps>& recordings, const Frames& frames);

  const std::vector<Submap>& list() const { return list_; }
  Cloud cloud(size_t submap) const;
  /// At most `cached` of the places keep their content in memory at a time.
  std::vector<Place> places(size_t cached = SIZE_MAX,
                            WithDescriptors with_descriptors = WithDescriptors::kNo) const;

  /// The rest needs the files of the `descriptors` stage.
  void set_descriptors(StageFiles files) { sources_.front().descriptors = std::move(files); }
  SurfelDescriptors descriptors(size_t submap) const;

 private:
  struct Source {
    size_t first = 0;  ///< The number of its first submap.
    StageFiles files;
    StageFiles descriptors;
  };
  const Source& source_of(size_t submap) const;

  std::vector<Source> sources_;
  double voxel_;
  std::vector<Submap> list_;
};

/// The finished stages of a workspace, for those who only read it. Several recordings are joined.
class Stored {
 public:
  explicit Stored(fs::path root, int recordings = 1);

  StageFiles stage(std::string_view name, int recording = 0) const;
  const Frames& frames() const { return frames_; }
  /// With the last corrections that a stage has stored, if any.
  Frames corrected_frames(int recording) const;
  Odometry odometry() const;
  Submaps submaps() const;
  std::vector<Loop> loops() const;
  /// Of the main component, by a stage's trajectories.
  std::vector<FramePose> poses(std::string_view name) const;

 private:
  fs::path root_;
  Frames frames_;
};

}  // namespace reconstruct
