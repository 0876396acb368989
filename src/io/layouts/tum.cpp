// TUM RGB-D: rgb.txt, depth.txt and groundtruth.txt. The camera is known by the name of the Kinect.

#include "io/layouts/layouts.h"
#include "io/layouts/listing.h"
#include "io/trajectory_file.h"

namespace reconstruct {
namespace {

constexpr std::array<std::pair<std::string_view, Intrinsics>, 3> kKinects{
    {{"freiburg1", {517.3, 516.5, 318.6, 255.3}},
     {"freiburg2", {520.9, 521.0, 325.1, 249.7}},
     {"freiburg3", {535.4, 539.2, 320.1, 247.6}}}};

bool matches(const fs::path& folder) { return !find_entry(folder, {"depth.txt"}).empty(); }

void read(const fs::path& folder, Sequence& sequence) {
  pair_by_time(read_file_list(folder / "rgb.txt"), read_file_list(folder / "depth.txt"), sequence);
  sequence.depth_scale = 5000;
  const std::string clues = read_text(folder / "depth.txt") + fs::canonical(folder).filename().string();
  for (const auto& [name, intrinsics] : kKinects) {
    if (clues.find(name) != std::string::npos) set_intrinsics(sequence, intrinsics, std::string(name));
  }
  if (const fs::path file = find_entry(folder, {"calibration.txt"}); !file.empty())
    set_intrinsics(sequence, read_intrinsics(file), file);
  if (const fs::path file = find_entry(folder, {"groundtruth.txt"}); !file.empty())
    sequence.reference = read_tum_trajectory(file);
}

}  // namespace

const Layout kTumLayout{"TUM RGB-D", matches, read};

}  // namespace reconstruct
