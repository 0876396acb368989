// 3D Scanner App: frame_N.json, depth_N.png, conf_N.png, and for some frames frame_N.jpg. Its info.json holds
// a GPS position, and is never opened.
#include "core/error.h"
#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

bool is_scanner_app(const fs::path& folder) {
  const StampedFiles frames = list_numbered(folder, ".json");
  return !frames.empty() && lower_case(frames.front().path.filename()).starts_with("frame_") &&
         contains_any(read_text(frames.front().path), {"cameraPoseARFrame"});
}

void describe_scanner_frame(const Document& description, FrameFiles& frame) {
  frame.camera = camera_from_matrix(description.at("intrinsics").numbers(9));
  // The projection gives the size that the intrinsics are for, also where there is no photograph.
  if (const std::optional<Document> projection = description.find("projectionMatrix");
      projection && frame.camera) {
    const std::vector<double> p = projection->numbers(16);
    if (p[0] > 0 && p[5] > 0)
      frame.camera = with_size(*frame.camera, image_side(std::round(2 * frame.camera->fx / p[0])),
                               image_side(std::round(2 * frame.camera->fy / p[5])));
  }
  if (const auto pose = pose_from_matrix(description.at("cameraPoseARFrame").numbers(16)))
    frame.device_pose = from_opengl_camera(*pose);
  if (description.find("time")) frame.time = description.at("time").number();
}

void read_scanner_app(const fs::path& folder, const DatasetOptions& /*options*/, Dataset& dataset) {
  const StampedFiles depths = list_images(folder, "depth_");
  if (depths.empty())
    reject_file(dataset.folder,
                "is from 3D Scanner App, but has no depth_N.png; record with LiDAR, and export \"All Data\"");
  dataset.frames = frames_by_number(list_images(folder, "frame_"), depths, list_images(folder, "conf_"));
  describe_frames(list_numbered(folder, ".json"), describe_scanner_frame, dataset);
  use_frame_cameras(dataset, "each frame's JSON");
  dataset.rig.depth_scale = 1000;
  dataset.world_y_is_up = true;
}

}  // namespace

const Layout kScannerAppLayout{"3D Scanner App", is_scanner_app, read_scanner_app};

}  // namespace reconstruct
