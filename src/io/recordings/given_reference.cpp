#include "io/recordings/given_reference.h"

#include "core/error.h"
#include "io/recordings/listing/choice.h"
#include "io/recordings/listing/listing.h"
#include "io/results/trajectory_file.h"

namespace reconstruct {
namespace {

/// The poses of a file. Where it has no times, each is stamped with its row.
struct PoseRows {
  Trajectory poses;
  size_t rows = 0;  ///< With those that mark a missing pose.
  bool has_times = false;
};

/// From rows of `tx ty tz qx qy qz qw`, or of the first three rows of a matrix as KITTI has them.
PoseRows read_untimed_rows(const Table& table) {
  constexpr size_t kOfMatrix = 12;
  PoseRows read{.rows = table.size()};
  for (size_t row = 0; row < table.size(); ++row) {
    std::vector<double> values = table.numbers(row, table.fields(0).size());
    const bool is_matrix = values.size() == kOfMatrix;
    values.resize(16);  // A matrix gets its last row.
    values.back() = 1;
    const std::optional<Pose> pose = is_matrix ? pose_from_matrix(values) : pose_from_quaternion_row(values);
    if (!pose)
      table.reject_row(row, is_matrix ? "is not a rigid motion" : "qx qy qz qw is not a unit quaternion");
    read.poses.push_back({static_cast<double>(row), *pose});
  }
  return read;
}

PoseRows read_pose_rows(const fs::path& file) {
  std::vector<std::string_view> names(kPoseColumns.begin(), kPoseColumns.end());
  Table named(file);
  const bool names_poses = named.select_columns(names);
  names.push_back(kTimeColumn);
  const bool names_times = Table(file).select_columns(names);
  Table table(file);
  table.drop_heading();
  if (table.size() == 0) reject_file(file, "holds no poses");
  const size_t columns = table.fields(0).size();
  if (names_poses && !names_times) return read_untimed_rows(named);
  if (names_times || columns == 8) {
    const Trajectory poses = read_tum_trajectory(file);
    return {poses, poses.size(), true};
  }
  if (columns == 7 || columns == 12) return read_untimed_rows(table);
  if (columns == 3) return {read_log_trajectory(file), table.size() / 5};
  if (columns == 4 || columns == 16) return {read_matrix_trajectory(file), table.size() * columns / 16};
  reject_file(file,
              "has rows of {} numbers, but a pose takes 7, or 8 with its time first, or 12 or 16 as a matrix",
              columns);
}

}  // namespace

void use_given_reference(const fs::path& file, Dataset& dataset) {
  const auto [poses, rows, has_times] = read_pose_rows(file);
  const std::vector<FrameFiles>& frames = dataset.frames;
  const size_t in_time = std::ranges::count_if(
      frames, [&poses = poses](const FrameFiles& frame) { return pose_at(poses, frame.time).has_value(); });
  // Two unrelated clocks agree now and then, so times are preferred to rows only if they fit most frames.
  const bool by_time = has_times && in_time > (rows == frames.size() ? frames.size() / 2 : 0);
  if (!by_time && rows != frames.size()) {
    reject_file(
        file, "{}, and its {} poses cannot be matched by row with {} frames",
        has_times ? fmt::format("has no time within {} s of a frame's", kMaxTimeDifference) : "has no times",
        rows, frames.size());
  }
  dataset.reference = poses;
  for (size_t i = 0; !by_time && i < poses.size(); ++i)
    dataset.reference[i].time = frames[has_times ? i : static_cast<size_t>(poses[i].time)].time;
  dataset.findings.push_back(
      fmt::format("reference: {}, matched by {}{}", file.string(), by_time ? "time" : "row",
                  dataset.body_from_camera.isApprox(Pose::Identity()) ? "" : ", as poses of the body"));
  if (has_times && !by_time)
    dataset.warnings.push_back(file.string() +
                               ": its times are not those of the frames, so it is matched by row");
}

void mention_unused_reference(const fs::path& folder, Dataset& dataset) {
  const auto has_device_pose = [](const FrameFiles& frame) { return frame.device_pose.has_value(); };
  if (!fs::is_directory(folder) || std::ranges::any_of(dataset.frames, has_device_pose)) return;
  for (const fs::path& file : entries_of(folder)) {
    const std::string ending = lower_case(file.extension());
    const std::string stem = lower_case(file.stem());
    if ((ending == ".txt" || ending == ".csv") &&
        (contains_any(stem, {"pose", "truth"}) || words_of(stem).contains("gt"))) {
      dataset.warnings.push_back(
          fmt::format("{} may hold reference poses, and is not used; give it with --reference "
                      "to measure the result against it",
                      file.filename().string()));
      return;
    }
  }
}

}  // namespace reconstruct
