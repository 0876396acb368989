#include "io/recordings/description.h"

#include <fmt/core.h>

#include "io/recordings/listing/frame_numbers.h"
#include "sensor/lens.h"

namespace reconstruct {
namespace {

/// "COUNT of PATTERN", or "none".
std::string describe_images(const Dataset& dataset, fs::path FrameFiles::*kind) {
  const auto has = [&](const FrameFiles& frame) { return !(frame.*kind).empty(); };
  const auto first = std::find_if(dataset.frames.begin(), dataset.frames.end(), has);
  if (first == dataset.frames.end()) return "none";
  const fs::path& file = *first.*kind;
  return fmt::format("{} of {}", std::count_if(first, dataset.frames.end(), has),
                     (file.parent_path() / name_pattern(file.filename().string())).string());
}

std::string describe_colour_camera(const Rig& rig) {
  if (rig.colours.empty()) return "taken to show the view of depth";
  const auto& [camera, lens, colour_from_depth] = rig.colours.front();
  const Pose offset = to_pose(colour_from_depth);
  return fmt::format("{:g},{:g},{:g},{:g} for {}x{}; {}; {:.1f} mm and {:.1f} degrees from depth", camera.fx,
                     camera.fy, camera.cx, camera.cy, camera.width, camera.height, describe(lens),
                     1000 * offset.translation().norm(), rotation_angle(offset) / kDegree);
}

}  // namespace

Words describe(const Dataset& dataset) {
  const auto count = [&](const auto& has) {
    return std::count_if(dataset.frames.begin(), dataset.frames.end(), has);
  };
  const bool refocuses = count([&](const FrameFiles& frame) {
                           return frame.camera && !same_intrinsics(*frame.camera, dataset.rig.depth);
                         }) > 0;
  Words lines{
      (dataset.stereo ? "right images: " : "depth images: ") + describe_images(dataset, &FrameFiles::depth),
      (dataset.stereo ? "left images: " : "colour images: ") + describe_images(dataset, &FrameFiles::colour),
      fmt::format("camera from: {}{}", dataset.camera_origin.source,
                  refocuses ? "; it changes from frame to frame" : ""),
      "lens: " + describe(dataset.stereo ? dataset.stereo->colours[0].lens : dataset.rig.depth_lens),
      "depth scale from: " + dataset.scale_origin.source};
  if (dataset.colour_size.x() > 0 && !dataset.stereo)
    lines.push_back("colour camera: " + describe_colour_camera(dataset.rig));
  for (const auto& [name, kind] :
       {std::pair("confidence maps: ", &FrameFiles::confidence), {"masks: ", &FrameFiles::mask}}) {
    if (const std::string images = describe_images(dataset, kind); images != "none")
      lines.push_back(name + images);
  }
  lines.push_back(fmt::format("device poses: {}",
                              count([](const FrameFiles& frame) { return frame.device_pose.has_value(); })));
  lines.insert(lines.end(), dataset.findings.begin(), dataset.findings.end());
  // Where an archive was unpacked means nothing to the user.
  for (const ScratchFolder& folder : dataset.containers.unpacked) {
    const std::string prefix = folder.path().string() + '/';
    for (std::string& line : lines) {
      if (const size_t at = line.find(prefix); at != std::string::npos) line.erase(at, prefix.size());
    }
  }
  return lines;
}

}  // namespace reconstruct
