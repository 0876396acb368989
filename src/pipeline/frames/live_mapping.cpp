#include "pipeline/frames/live_mapping.h"

#include "core/error.h"
#include "core/resources.h"
#include "core/statistics.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "pipeline/frames/keyframe_store.h"
#include "pipeline/frames/prepared_frame.h"
#include "pipeline/inputs/camera_file.h"
#include "pipeline/stored/stored.h"

namespace reconstruct {
namespace {

Sensor live_sensor(const Camera& ideal, const PreprocessOptions& options) {
  return {working_camera(ideal, options), static_cast<float>(options.depth_noise())};
}

/// `guesses` gets those of the latest reading.
KnownSensor known_sensor(const Camera& ideal, const Settings& settings, Words& guesses) {
  const fs::path file = settings.calibration.camera();
  if (file.empty()) return {};
  read_camera_file(file, {ideal});  // A faulty one is refused before the first frame.
  return [file, ideal, stride = settings.input.stride(), &guesses](const Frames& recent) {
    guesses.clear();
    return read_camera_file(
        file, {ideal, recent.timeline.step(), recent.sensor.scene_depth, recent.timeline.unit(), stride},
        &guesses);
  };
}

OnlineSetup online_setup(const Camera& ideal, const Settings& settings, const LiveBudget& budget,
                         Words& guesses) {
  const PreprocessOptions& preprocess = settings.preprocess;
  // GCC 12 destroys a nested aggregate twice if a later member throws, so these two come first.
  const KnownSensor known = known_sensor(ideal, settings, guesses);
  const FramePacker store = keyframe_store(preprocess.max_depth(), budget.memory / 16);
  return {settings.online,
          live_sensor(ideal, preprocess),
          {settings.odometry, settings.alignment, settings.methods.online_odometry_method(settings.odometry),
           settings.dataset.device_poses()},
          settings.optimize.tolerance(),
          store,
          settings.calibration,
          known,
          budget.memory,
          budget.threads};
}

int commonest_component(const std::vector<FramePose>& poses) {
  std::map<int, int> sizes{{0, 0}};
  for (const FramePose& pose : poses) {
    if (pose.component != FramePose::kUnposed) ++sizes[pose.component];
  }
  return std::ranges::max_element(sizes, {}, &std::pair<const int, int>::second)->first;
}

}  // namespace

LiveMapping::LiveMapping(const Rig& rig, const Settings& settings, const fs::path& capture,
                         WithPhotographs photographs, const LiveBudget& budget)
    : options_(settings.preprocess),
      rectifier_(rig, options_),
      photographs_(photographs),
      map_(online_setup(rectifier_.camera(), settings, budget, guesses_)) {
  if (!capture.empty()) capture_.emplace(capture, rig, settings, budget.threads);
}

FramePose LiveMapping::add(RecordedFrame recorded) {
  const Stopwatch clock;
  const size_t position = offered_++;
  if (recorded.name.empty()) recorded.name = fmt::format("frame {}", position);
  if (!added_.empty() && recorded.time <= added_.back().time)
    reject_file(recorded.name, "is at {} s, after one at {} s, but times must ascend", recorded.time,
                added_.back().time);
  CapturedFrame captured{{}, recorded.depth_camera, recorded.colour_camera, recorded.gravity};
  Image<Rgb> photograph = capture_ && photographs_ == WithPhotographs::kYes ? recorded.colour : Image<Rgb>();
  PreparedFrame frame(std::move(recorded), rectifier_, options_, cpu_backend());
  const FrameSummary& summary = captured.outcome.summary = frame.summary;
  if (capture_) capture_->add(captured, frame.images, std::move(photograph));

  const FramePose pose = map_.add({std::move(frame.images), summary.time, summary.median_depth,
                                   summary.device_pose, static_cast<float>(summary.depth_delay)});
  const std::lock_guard lock(mutex_);
  added_.push_back({position, summary.time, pose});
  milliseconds_.push_back(1000 * clock.seconds());
  return pose;
}

void LiveMapping::skip(const std::string& problem) {
  if (capture_) capture_->add({{.problem = problem}});
}

int LiveMapping::component_of_latest() const {
  if (const std::lock_guard lock(mutex_); largest_) return *largest_;
  int component = 0;
  for (const FramePose& pose : map_.poses()) {
    if (pose.component != FramePose::kUnposed) component = pose.component;
  }
  return component;
}

std::vector<CameraPose> LiveMapping::path() const {
  const int component = component_of_latest();
  const std::vector<FramePose> poses = map_.poses();
  std::vector<CameraPose> path;
  const std::lock_guard lock(mutex_);
  for (const int i : frames_of_component(poses, component)) {
    if (i < std::ssize(added_))
      path.push_back({added_[i].position, added_[i].time, to_matrix(poses[i].world_from_camera)});
  }
  return path;
}

OnlineFigures LiveMapping::finish() {
  if (capture_) capture_->flush();
  map_.settle();
  const PoseGraph graph = map_.graph();
  const int largest = commonest_component(map_.poses());
  const std::lock_guard lock(mutex_);
  largest_ = largest;
  return {static_cast<int>(graph.world_from_node.size()),
          static_cast<int>(std::ranges::count(graph.edges, true, &PoseEdge::is_loop)), median(milliseconds_),
          quantile(milliseconds_, 0.99), quantile(milliseconds_, 1)};
}

std::vector<FramePose> LiveMapping::final_poses() const {
  const int largest = component_of_latest();
  std::vector<FramePose> poses = map_.poses();
  for (FramePose& pose : poses) {
    if (pose.component == largest || pose.component == 0) pose.component = largest - pose.component;
  }
  return poses;
}

Sensor LiveMapping::sensor() const { return live_sensor(rectifier_.camera(), options_); }

void LiveMapping::write_results(const StageFiles& folder) const {
  std::vector<FramePose> returned;
  for (const Added& frame : added_) returned.push_back(frame.returned);
  Trajectory live;
  for (const int i : frames_of_component(returned, commonest_component(returned)))
    live.push_back({added_[i].time, returned[i].world_from_camera});
  folder.write(files::kLiveTrajectory, tum_text(live));
  folder.write(files::kLiveSurfels, encode_surfels(surfels()));
}

}  // namespace reconstruct
