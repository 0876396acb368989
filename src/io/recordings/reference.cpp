#include "io/recordings/reference.h"

#include <map>

#include "io/results/trajectory_file.h"
#include "reconstruct/error.h"

namespace reconstruct {

void set_reference_by_position(const Trajectory& numbered, const StampedFiles& depths, Dataset& dataset) {
  const bool per_frame =
      !numbered.empty() && static_cast<size_t>(numbered.back().time) + 1 == dataset.frames.size();
  // Stamps may have been converted in pairing, so a depth image is at the time of its frame.
  std::map<fs::path, double> times;
  for (const FrameFiles& frame : dataset.frames) times[frame.depth] = frame.depth_time.value_or(frame.time);
  const auto time_of = [&](const StampedFile& depth) {
    return times.contains(depth.path) ? times[depth.path] : depth.time;
  };
  for (const auto& [number, pose] : numbered) {
    const auto position = static_cast<size_t>(number);
    if (per_frame || position < depths.size())
      dataset.reference.push_back(
          {per_frame ? dataset.frames[position].time : time_of(depths[position]), pose});
  }
  dataset.reference = in_time_order(std::move(dataset.reference));
}

Trajectory read_pose_files(const StampedFiles& files) {
  Trajectory trajectory;
  for (const StampedFile& file : files) {
    const Trajectory poses = read_matrix_trajectory(file.path);
    if (!poses.empty()) trajectory.push_back({file.time, poses.front().world_from_camera});
  }
  return trajectory;
}

Trajectory redwood_reference(const fs::path& folder) {
  std::vector<fs::path> files = entries_of(folder);
  const auto name_of = [](const fs::path& file) { return lower_case(file.filename()); };
  std::erase_if(files, [&](const fs::path& file) {
    const std::string name = name_of(file);
    return !(name.ends_with(".log") || name.ends_with("traj.txt")) ||
           contains_any(name, {"odom", "init", "loop", "fragment", "estimat", "reg_", "result"});
  });
  std::stable_partition(files.begin(), files.end(), [&](const fs::path& file) {
    return contains_any(name_of(file), {"gt", "truth", "traj"});
  });
  for (const fs::path& file : files) {
    try {
      if (const Table table(file); table.size() > 0 && table.fields(0).size() == 3)
        return read_log_trajectory(file);
    } catch (const InputError&) {  // Other programs write *.log files too.
      continue;
    }
  }
  return {};
}

void find_reference(const fs::path& folder, const StampedFiles& depths, Dataset& dataset) {
  const fs::path file = find_entry(folder, {"poses.txt", "groundtruth.txt"});
  if (file.empty() && !dataset.reference.empty()) return;
  dataset.reference.clear();
  if (file.empty()) return set_reference_by_position(redwood_reference(folder), depths, dataset);
  Table table(file);
  table.drop_heading();
  if (table.size() > 0 && table.fields(0).size() == 8) {
    dataset.reference = read_tum_trajectory(file);
  } else {
    set_reference_by_position(read_matrix_trajectory(file), depths, dataset);
  }
}

}  // namespace reconstruct
