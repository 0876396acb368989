// ICL-NUIM as rendered: scene_00_NNNN.png, .depth (ray lengths as text) and .txt (POV-Ray's camera).

#include "core/statistics.h"
#include "io/recordings/layouts/icl.h"
#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

/// From a line such as "cam_pos = [1, 2, 3]';".
std::optional<Eigen::Vector3d> named_vector(const std::string& text, std::string_view name) {
  const size_t open = text.find('[', text.find(name));
  if (open == std::string::npos) return std::nullopt;
  const auto fields = split_fields(std::string_view(text).substr(open + 1, text.find(']', open) - open - 1));
  if (fields.size() != 3) return std::nullopt;
  return Eigen::Vector3d(parse_number(fields[0]).value_or(NAN), parse_number(fields[1]).value_or(NAN),
                         parse_number(fields[2]).value_or(NAN));
}

std::optional<Pose> read_povray_camera(const fs::path& file) {
  const std::string text = read_text(file);
  const auto position = named_vector(text, "cam_pos");
  const auto forward = named_vector(text, "cam_dir");
  const auto up = named_vector(text, "cam_up");
  if (!position || !forward || !up) return std::nullopt;
  const Eigen::Vector3d z = forward->normalized();
  const Eigen::Vector3d x = up->cross(z).normalized();
  Pose pose{Eigen::Translation3d(*position)};
  pose.linear() << x, z.cross(x), z;
  return pose.matrix().allFinite() && pose.linear().isUnitary(1e-6) ? std::optional(from_left_handed(pose))
                                                                    : std::nullopt;
}

/// Record3D's files have the same ending.
bool is_icl_raw(const fs::path& folder) {
  const fs::path depth = find_ending(folder, ".depth");
  return !depth.empty() && !file_starts_with(depth, "bvx");
}

/// The living room is in metres, and the office in centimetres.
double units_per_metre(const StampedFiles& depths) {
  constexpr double kLargestRoom = 20;  // m
  constexpr size_t kSampleBytes = 4096;
  std::vector<double> lengths;
  for (const StampedFile& depth : spread(depths, 3)) {
    const std::string start = LargeFile(depth.path).read(0, kSampleBytes);
    for (const std::string_view field : split_fields(start)) {
      if (const double length = parse_number(trimmed(field)).value_or(0); length > 0)
        lengths.push_back(length);
    }
  }
  return median(lengths) > kLargestRoom ? 100 : 1;
}

void read_icl_raw(const fs::path& folder, const DatasetOptions& /*options*/, Dataset& dataset) {
  const StampedFiles depths = list_numbered(folder, ".depth");
  pair_images(list_images(folder), depths, dataset);
  set_depth_scale(dataset, units_per_metre(depths), ScaleEvidence::kStated,
                  "assumed from the size of the room; --depth-scale overrides it");
  read_icl_calibration(folder, dataset);
  if (!dataset.reference.empty()) return;
  for (const StampedFile& file : list_numbered(folder, ".txt")) {
    std::optional<Pose> pose = read_povray_camera(file.path);
    if (!pose) continue;
    pose->translation() /= dataset.rig.depth_scale;
    dataset.reference.push_back({file.time, *pose});
  }
}

}  // namespace

const Layout kIclRawLayout{"ICL-NUIM raw", is_icl_raw, read_icl_raw};

}  // namespace reconstruct
