// Polycam's raw export: keyframes/{images,cameras,depth,confidence}/STAMP.*.
#include <fmt/core.h>

#include <opencv2/core.hpp>

#include "io/images/codecs.h"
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

fs::path first_with_files(const fs::path& keyframes, const std::string& kind) {
  const fs::path corrected = find_entry(keyframes, {"corrected_" + kind});
  return entries_of(corrected).empty() ? find_entry(keyframes, {kind}) : corrected;
}

/// Undistortion leaves a black rim of up to five pixels in a thousand, which would seem fixed to the camera.
cv::Mat without_black_rim(const cv::Mat& image) {
  const int rim = std::min(image.cols / 200, image.rows / 4);
  cv::Mat filled;
  cv::copyMakeBorder(image(cv::Rect(rim, rim, image.cols - 2 * rim, image.rows - 2 * rim)), filled, rim, rim,
                     rim, rim, cv::BORDER_REPLICATE | cv::BORDER_ISOLATED);
  return filled;
}

void read_polycam(const fs::path& folder, const DatasetOptions& /*options*/, Dataset& dataset) {
  const fs::path keyframes = polycam_keyframes(folder);
  // The corrected poses are those after Polycam's own loop closure, and their images have no distortion.
  const fs::path images = first_with_files(keyframes, "images");
  const fs::path cameras = first_with_files(keyframes, "cameras");
  dataset.frames = frames_by_number(list_images(images), list_depth_folder(keyframes),
                                    list_images(find_entry(keyframes, {"confidence"})));
  describe_frames(list_numbered(cameras, ".json"), describe_polycam_frame, dataset);
  for (FrameFiles& frame : dataset.frames) {
    if (!frame.colour.empty() && images.filename() != "images")
      frame.decode_colour = [file = frame.colour] { return without_black_rim(decode_image(file)); };
  }
  use_frame_cameras(dataset, "each frame's JSON in " + cameras.filename().string());
  dataset.rig.depth_scale = 1000;
  dataset.world_y_is_up = true;
}

}  // namespace

const Layout kPolycamLayout{"Polycam raw", is_polycam, read_polycam};

}  // namespace reconstruct
