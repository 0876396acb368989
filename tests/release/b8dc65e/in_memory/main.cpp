// Reconstructs frames that are made in memory: a camera that slides 1 cm a frame along a patterned wall.
#include <reconstruct/reconstruction.h>

#include <cmath>
#include <iostream>

namespace {

constexpr reconstruct::Camera kCamera{160, 120, 130, 130, 79.5, 59.5};

reconstruct::RecordedFrame frame_at(int number) {
  reconstruct::RecordedFrame frame{
      number / 30.0, {kCamera.width, kCamera.height}, {kCamera.width, kCamera.height}};
  for (int v = 0; v < kCamera.height; ++v) {
    for (int u = 0; u < kCamera.width; ++u) {
      const double x = (u - kCamera.cx) / kCamera.fx + 0.01 * number;
      const double y = (v - kCamera.cy) / kCamera.fy;
      frame.depth.row(v)[u] = 1;
      frame.colour.row(v)[u].fill(128 + 100 * std::sin(20 * x) * std::sin(17 * y));
    }
  }
  return frame;
}

}  // namespace

int main() {
  std::vector<reconstruct::RecordedFrame> frames;
  for (int number = 0; number < 20; ++number) frames.push_back(frame_at(number));

  reconstruct::Control control;
  control.on_progress = [](const reconstruct::ProgressUpdate& update) {
    if (update.task.empty()) std::cerr << update.stage << '\n';
  };
  const reconstruct::Reconstruction result =
      reconstruct::reconstruct(reconstruct::recording_of({kCamera}, frames), {}, control);
  std::cout << result.mesh.triangles.size() << " triangles; the camera moved "
            << result.poses.back().world_from_camera[3] << " m\n";
}
