#include "tools/report/report.h"

#include "core/statistics.h"
#include "tools/eval/trajectory_error.h"
#include "tools/finished_run.h"
#include "tools/report/page.h"
#include "workspace/workspace.h"

namespace reconstruct {
namespace {

/// Keeps the page small.
double rounded(double value) { return std::round(value * 1e5) / 1e5; }

Json position_of(const Pose& pose) { return {rounded(pose(0, 3)), rounded(pose(1, 3)), rounded(pose(2, 3))}; }

Json comparison(const Trajectory& reference, const Trajectory& trajectory, const std::vector<double>& times) {
  Json poses = Json::array();
  const std::optional<TrajectoryError> error = trajectory_error(reference, trajectory);
  for (const auto& [time, pose] : trajectory) {
    const std::optional<Pose> truth = pose_at(reference, time);
    if (!error || !truth) continue;
    poses.push_back({{"frame", std::ranges::lower_bound(times, time) - times.begin()},
                     {"estimate", position_of(pose)},
                     {"reference", position_of(error->reference_from_estimate.inverse() * *truth)}});
  }
  return poses;
}

Json tracking(const Odometry& odometry) {
  Json frames = Json::array();
  for (const TrackedFrame& frame : odometry.frames()) {
    frames.push_back({{"status", Json::parse(record_to_text(frame.status))},
                      {"overlap", rounded(frame.overlap)},
                      {"agreement", rounded(frame.agreement)}});
  }
  return frames;
}

Json loops(const Stored& stored, const Odometry& odometry, const std::vector<FramePose>& poses) {
  Json list = Json::array();
  for (const Loop& loop : stored.loops()) {
    Json entry{{"source", loop.source},
               {"target", loop.target},
               {"guess", loop.guess},
               {"verdict", verdict_name(loop.verdict)},
               {"overlap", rounded(loop.overlap)},
               {"agreement", rounded(loop.agreement)},
               {"correlation", rounded(loop.correlation)}};
    const FramePose& source = poses[odometry.keyframes()[loop.edge.source]];
    const FramePose& target = poses[odometry.keyframes()[loop.edge.target]];
    if (loop.accepted() && source.component == 0 && target.component == 0)
      entry["ends"] =
          Json::array({position_of(source.world_from_camera), position_of(target.world_from_camera)});
    list.push_back(std::move(entry));
  }
  return list;
}

/// What the viewer needs to tell how well a place was seen: for some of the frames, the position, the optical
/// axis, and the standard deviation of the position.
void add_cameras(const StageFiles& exported, const Frames& frames, const std::vector<FramePose>& poses,
                 Json& data) {
  constexpr size_t kMostCameras = 200;
  const std::vector<double> sigmas = FinishedRun::pose_sigmas(exported, frames);
  for (const int frame : spread(frames_of_component(poses, 0), kMostCameras)) {
    const Pose& pose = poses[frame].world_from_camera;
    data["cameras"].push_back({{"position", position_of(pose)},
                               {"ahead", position_of(pose * Eigen::Translation3d(0, 0, 1))},
                               {"sigma", sigmas.empty() ? 0 : rounded(sigmas[frame])}});
  }
  const Sensor& sensor = frames.sensor;
  data["scene_depth"] = rounded(sensor.scene_depth);
  data["half_view"] =
      rounded(std::atan(0.5 * std::max(sensor.camera.width, sensor.camera.height) / sensor.camera.fx));
  for (const float part : sensor.depth_noise.shape)
    data["noise"].push_back(rounded(part * sensor.depth_noise.level));
  if (exported.has(files::kRooms)) data["rooms"] = Json::parse(exported.read(files::kRooms)).at("data");
}

}  // namespace

void write_report(const fs::path& workspace, const Stored& stored, const std::vector<FramePose>& poses,
                  const Trajectory& reference, const Json& summary) {
  const auto has = [&](const std::string& name) {
    const Json& stages = summary.at("stages");
    return std::any_of(stages.begin(), stages.end(),
                       [&](const Json& stage) { return stage.at("name") == name; });
  };
  const Frames& first = stored.frames().recording(0);
  Json data{{"name", fs::weakly_canonical(summary.at("dataset").get<std::string>()).filename().string()},
            {"summary", summary},
            {"path", Json::array()},
            {"compared", comparison(reference, first.trajectory(stored.frames().share_of(0, poses)),
                                    first.timeline.stamps())},
            {"tracking", Json::array()},
            {"loops", Json::array()}};
  for (const int frame : frames_of_component(poses, 0))
    data["path"].push_back(position_of(poses[frame].world_from_camera));
  if (has("odometry")) {
    const Odometry odometry = stored.odometry();
    data["tracking"] = tracking(odometry);
    if (has("loops")) data["loops"] = loops(stored, odometry, poses);
  }
  const fs::path exported = stage_folder(workspace, "export");
  if (has("export"))
    add_cameras(StageFiles(exported), has("odometry") ? stored.corrected_frames(0) : first,
                stored.frames().share_of(0, poses), data);
  if (has("export") && fs::exists(exported / files::kLabelPoints)) {
    data["classes"] = Json::parse(read_file(exported / files::kLabels)).at("data");
    data["labels"] = read_record<std::vector<int>>(exported / files::kLabelPoints);
    data["normals"] = read_record<std::vector<int>>(exported / files::kLabelNormals);
  }
  const std::string model =
      has("export") && fs::exists(exported / files::kModel) ? read_file(exported / files::kModel) : "";
  write_file(workspace / "report.html", report_page(json_text(data, -1), model));
}

}  // namespace reconstruct
