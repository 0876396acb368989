// The commands that write arrays for NumPy.
#include <fmt/core.h>

#include "commands.h"
#include "core/error.h"
#include "io/images/image_file.h"
#include "io/results/npy.h"
#include "io/results/trajectory_file.h"
#include "pipeline/inputs/side_inputs.h"
#include "pipeline/stored/stored.h"

namespace reconstruct::cli {
namespace {

std::string record_type(const Camera& camera) {
  return fmt::format(
      "[('time', '<f8'), ('camera', '<f4', (4,)), ('world_from_camera', '<f4', (4, 4)), "
      "('depth', '<f4', ({0}, {1})), ('colour', 'u1', ({0}, {1}, 3))]",
      camera.height, camera.width);
}

void write_record(const StampedPose& pose, const Camera& camera, Frame frame, OutputFile& file) {
  frame = with_pixels(std::move(frame));
  const std::array intrinsics{camera.fx, camera.fy, camera.cx, camera.cy};
  const Eigen::Matrix4f by_rows = pose.world_from_camera.matrix().transpose().cast<float>();
  file.write(bytes_of(&pose.time));
  file.write(bytes_of(&intrinsics));
  file.write(bytes_of(by_rows.data(), by_rows.size()));
  for (int y = 0; y < camera.height; ++y) {
    float* row = frame.inverse_depth.row(y);
    for (int x = 0; x < camera.width; ++x) row[x] = row[x] > 0 ? 1 / row[x] : 0;
    file.write(bytes_of(row, camera.width));
  }
  file.write(bytes_of(frame.colour.pixels.data(), frame.colour.pixels.size()));
}

}  // namespace

void frames_command(const std::string& workspace, const std::string& poses, const std::string& output,
                    bool corrected) {
  const Stored stored(workspace);
  const Frames frames = corrected ? stored.corrected_frames(0) : stored.frames();
  const Trajectory trajectory = read_trajectory(poses);
  std::vector<std::pair<int, StampedPose>> posed;
  for (int frame = 0; frame < frames.count(); ++frame) {
    const double time = frames.stamp(frame);
    if (const std::optional<Pose> pose = pose_at(trajectory, time)) posed.push_back({frame, {time, *pose}});
  }
  if (posed.empty()) reject_file(poses, "has no pose within {} s of a frame", kMaxTimeDifference);

  const Camera& camera = frames.sensor.camera;
  OutputFile file(output);
  file.write(npy_header(record_type(camera), {posed.size()}));
  for (const auto& [frame, pose] : posed)
    write_record(pose, camera, frames.load(frame, WithColour::kYes), file);
  file.commit();
  fmt::print("wrote {} posed frames to {}\n", posed.size(), output);
}

void describe_command(const std::string& image, const std::string& output, const Options& options) {
  const Image<Rgb> colour = read_colour_image(image);
  const DescriptorImage described = load_network(settings_of(options).descriptors).describe(colour);
  const auto size = [](auto count) { return static_cast<size_t>(count); };
  OutputFile file(output);
  file.write(npy_header("'<f4'", {size(colour.height), size(colour.width), size(described.cells.cols())}));
  for (int y = 0; y < colour.height; ++y) {
    for (int x = 0; x < colour.width; ++x)
      file.write(bytes_of(described.at(x, y).data(), described.cells.cols()));
  }
  file.commit();
  fmt::print("wrote {}x{}x{} values to {}\n", colour.height, colour.width, described.cells.cols(), output);
}

}  // namespace reconstruct::cli
