// Polycam's raw export: keyframes/{images,cameras,depth,confidence}/STAMP.*.
#include <fmt/core.h>

#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

/// The folder itself may be keyframes/.
fs::path polycam_keyframes(const fs::path& folder) {
  return has_entry(folder, {"keyframes"}) ? find_entry(folder, {"keyframes"}) : folder;
}

bool is_polycam(const fs::path& folder) {
  const fs::path keyframes = polycam_keyframes(folder);
  const fs::path camera = find_ending(find_entry(keyframes, {"cameras", "corrected_cameras"}), ".json");
  return !camera.empty() && has_entry(keyframes, {"depth"}) && contains_any(read_text(camera), {"t_00"});
}

void describe_polycam_frame(const Document& description, FrameFiles& frame) {
  constexpr double kStampsPerSecond = 1e6;
  constexpr double kLongestCount = 1e5;  // Smaller numbers count frames.
  frame.camera = calibration_in(description).camera;
  std::array<double, 16> matrix = kIdentity;
  for (int i = 0; i < 12; ++i) matrix[i] = description.at(fmt::format("t_{}{}", i / 4, i % 4)).number();
  if (const auto pose = pose_from_matrix(matrix)) frame.device_pose = from_opengl_camera(*pose);
  const double stamp = parse_number(frame.depth.stem().string()).value_or(frame.time);
  frame.time = stamp > kLongestCount ? stamp / kStampsPerSecond : stamp;
}

void read_polycam(const fs::path& folder, const DatasetOptions& /*options*/, Dataset& dataset) {
  const fs::path keyframes = polycam_keyframes(folder);
  // Depth belongs to the images as they were recorded, so the corrected ones are only a fallback.
  const std::string kind =
      has_entry(keyframes, {"cameras"}) &&
              !(has_entry(keyframes, {"corrected_images"}) && !has_entry(keyframes, {"images"}))
          ? ""
          : "corrected_";
  dataset.frames =
      frames_by_number(list_images(find_entry(keyframes, {kind + "images"})), list_depth_folder(keyframes),
                       list_images(find_entry(keyframes, {"confidence"})));
  describe_frames(list_numbered(find_entry(keyframes, {kind + "cameras"}), ".json"), describe_polycam_frame,
                  dataset);
  use_frame_cameras(dataset, "each frame's JSON");
  dataset.rig.depth_scale = 1000;
  dataset.world_y_is_up = true;
}

}  // namespace

const Layout kPolycamLayout{"Polycam raw", is_polycam, read_polycam};

}  // namespace reconstruct
