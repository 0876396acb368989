// ICL-NUIM as rendered: scene_00_NNNN.png, .depth (ray lengths as text) and .txt (POV-Ray's camera).

#include "io/recordings/icl.h"
#include "io/recordings/layouts.h"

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

bool is_icl_raw(const fs::path& folder) { return !find_ending(folder, ".depth").empty(); }

void read_icl_raw(const fs::path& folder, Dataset& dataset) {
  pair_images(list_images(folder), list_numbered(folder, ".depth"), dataset);
  dataset.rig.depth_scale = 1;
  read_icl_calibration(folder, dataset);
  if (!dataset.reference.empty()) return;
  for (const StampedFile& file : list_numbered(folder, ".txt")) {
    if (const std::optional<Pose> pose = read_povray_camera(file.path))
      dataset.reference.push_back({file.time, *pose});
  }
}

}  // namespace

const Layout kIclRawLayout{"ICL-NUIM raw", is_icl_raw, read_icl_raw};

}  // namespace reconstruct
