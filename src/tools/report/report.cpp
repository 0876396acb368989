#include "tools/report/report.h"

#include "tools/eval/trajectory_error.h"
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
                     {"estimate", position_of(error->reference_from_estimate * pose)},
                     {"reference", position_of(*truth)}});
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
