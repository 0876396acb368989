#include "io/recordings/pairing.h"

#include "core/error.h"
#include "io/results/trajectory_file.h"

namespace reconstruct {
namespace {

/// (gap, colour, depth), smallest gap first.
std::vector<std::tuple<double, size_t, size_t>> near_in_time(const StampedFiles& colours,
                                                             const StampedFiles& depths) {
  constexpr size_t kRivals = 4;
  std::vector<std::tuple<double, size_t, size_t>> candidates;
  for (size_t c = 0; c < colours.size(); ++c) {
    const size_t next = std::partition_point(depths.begin(), depths.end(),
                                             [&](const StampedFile& d) { return d.time < colours[c].time; }) -
                        depths.begin();
    for (size_t d = next - std::min(next, kRivals); d < std::min(next + kRivals, depths.size()); ++d) {
      const double gap = std::abs(depths[d].time - colours[c].time);
      if (gap <= kMaxTimeDifference) candidates.emplace_back(gap, c, d);
    }
  }
  std::sort(candidates.begin(), candidates.end());
  return candidates;
}

void add_orphans(const StampedFiles& files, const std::vector<bool>& used, std::string_view lacks,
                 std::vector<FrameFiles>& frames) {
  for (size_t i = 0; i < files.size(); ++i) {
    if (!used[i])
      frames.push_back(
          {.time = files[i].time,
           .problem = fmt::format("{}: its {} image is missing", files[i].path.string(), lacks)});
  }
}

}  // namespace

void pair_images(const StampedFiles& colours, const StampedFiles& depths, Dataset& dataset) {
  std::vector<FrameFiles>& frames = dataset.frames;
  if (colours.empty() || depths.empty()) {
    for (const StampedFile& depth : depths) frames.push_back({depth.time, {}, depth.path});
    return;
  }
  std::vector<bool> colour_used(colours.size());
  std::vector<bool> depth_used(depths.size());
  for (const auto& [gap, c, d] : near_in_time(colours, depths)) {
    if (colour_used[c] || depth_used[d]) continue;
    colour_used[c] = depth_used[d] = true;
    frames.push_back({colours[c].time, colours[c].path, depths[d].path});
  }
  if (frames.empty() || frames.size() < std::min(colours.size(), depths.size()) / 20) {
    reject_file(dataset.folder,
                "the timestamps do not pair: {} colour images are within {} s of a depth image. Colour "
                "starts at {:.3f} ({}), depth at {:.3f} ({}). "
                "Give both the same clock, or list the pairs in associations.txt",
                frames.size(), kMaxTimeDifference, colours[0].time, colours[0].path.filename().string(),
                depths[0].time, depths[0].path.filename().string());
  }
  const size_t orphans = colours.size() + depths.size() - 2 * frames.size();
  const bool numbered = std::all_of(depths.begin(), depths.end(), [](const StampedFile& file) {
    return file.time == std::floor(file.time);
  });
  if (numbered && orphans <= std::max<size_t>(3, frames.size() / 10)) {
    add_orphans(colours, colour_used, "depth", frames);
    add_orphans(depths, depth_used, "colour", frames);
  } else if (orphans > 0) {
    dataset.warnings.push_back(
        fmt::format("{} colour and {} depth images have no partner in time and are left out",
                    colours.size() - frames.size(), depths.size() - frames.size()));
  }
  frames = in_time_order(std::move(frames));
}

void set_reference_by_position(const Trajectory& numbered, const StampedFiles& depths, Dataset& dataset) {
  const bool per_frame =
      !numbered.empty() && static_cast<size_t>(numbered.back().time) + 1 == dataset.frames.size();
  for (const auto& [number, pose] : numbered) {
    const auto position = static_cast<size_t>(number);
    if (per_frame || position < depths.size())
      dataset.reference.push_back({per_frame ? dataset.frames[position].time : depths[position].time, pose});
  }
}

Trajectory read_pose_files(const StampedFiles& files) {
  Trajectory trajectory;
  for (const StampedFile& file : files) {
    const Trajectory poses = read_matrix_trajectory(file.path);
    if (!poses.empty()) trajectory.push_back({file.time, poses.front().world_from_camera});
  }
  return trajectory;
}

}  // namespace reconstruct
