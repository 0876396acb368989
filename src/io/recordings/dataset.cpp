#include "io/recordings/dataset.h"

#include <opencv2/core.hpp>

#include "core/limits.h"
#include "core/opencv_view.h"
#include "io/byte_reader.h"
#include "io/images/codecs.h"
#include "io/images/image_file.h"
#include "io/recordings/checks.h"
#include "io/recordings/frame_images.h"
#include "io/recordings/given_reference.h"
#include "io/recordings/layouts/layouts.h"
#include "io/recordings/masks.h"

namespace reconstruct {
namespace {

cv::Mat decoded(const fs::path& name, const Decoder& decode, int enough_width = 0) {
  return decode ? naming(name, decode) : decode_image(name, enough_width);
}

Image<uint8_t> first_channel(const cv::Mat& image) {
  Image<uint8_t> values(image.cols, image.rows);
  cv::Mat channel;
  cv::extractChannel(image, channel, 0);
  channel.convertTo(as_mat(values), CV_8U);
  return values;
}

/// Some recorders spread the three levels over 0 to 255, to make them visible.
Image<uint8_t> confidence_levels(const cv::Mat& image) {
  Image<uint8_t> levels = first_channel(image);
  for (uint8_t& level : levels.pixels) level = level <= 2 ? level : level == 255 ? 2 : 1;
  return levels;
}

RecordedFrame read_left(const FrameFiles& files) {
  if (!files.problem.empty()) reject("{}", files.problem);
  RecordedFrame frame{.time = files.time, .colour = colour_of(files), .name = files.colour};
  if (!files.mask.empty()) frame.mask = read_mask(files.mask, frame.colour.width, frame.colour.height);
  return frame;
}

RecordedFrame read_frame(const FrameFiles& files, const Dataset& dataset, int colour_width) {
  if (dataset.stereo) return dataset.match(read_pair(files));
  if (!files.problem.empty()) reject("{}", files.problem);
  RecordedFrame frame{.time = files.time,
                      .depth = depth_of(files, dataset.rig.depth).values,
                      .colour = colour_of(files, colour_width),
                      .depth_time = files.depth_time,
                      .depth_camera = files.camera,
                      .name = files.depth};
  if (!files.confidence.empty())
    frame.confidence = confidence_levels(decoded(files.confidence, files.decode_confidence));
  if (!files.mask.empty()) frame.mask = read_mask(files.mask, frame.depth.width, frame.depth.height);
  if (files.device_pose) frame.device_pose = to_matrix(*files.device_pose);
  if (files.device_pose && dataset.world_y_is_up) {
    const Pose& pose = *files.device_pose;
    frame.gravity = {-pose(1, 0), -pose(1, 1), -pose(1, 2)};
  }
  return frame;
}

void select_frames(const InputOptions& options, Dataset& dataset) {
  const int count = dataset.frames.size();
  std::vector<FrameFiles> chosen;
  for (int i = 0; i < count; ++i) {
    if (options.selects(i)) chosen.push_back(std::move(dataset.frames[i]));
  }
  if (chosen.empty())
    reject_file(dataset.folder, "--frames selects nothing: positions run from 0 to {}", count - 1);
  dataset.frames = std::move(chosen);
}

/// Unpacks archives, also one within another, and goes into a folder that holds one recording.
std::pair<fs::path, const Layout*> locate_recording(fs::path path, Dataset& dataset) {
  constexpr size_t kMaxNestedArchives = 2;
  while (true) {
    if (is_archive(path)) {
      if (dataset.containers.unpacked.size() == kMaxNestedArchives)
        reject_file(dataset.folder, "has archives nested more than {} deep", kMaxNestedArchives);
      path = unpack_for(path, dataset);
    }
    if (const Layout* layout = detect_layout(path)) return {path, layout};
    const fs::path inner = only_recording_in(path, dataset);
    if (inner.empty()) return {path, &kHomeMadeLayout};
    dataset.findings.push_back("found in: " + inner.lexically_relative(path).string());
    path = inner;
  }
}

}  // namespace

RecordedDepth depth_of(const FrameFiles& files, const Camera& camera) {
  if (!files.decode_depth) return read_depth(files.depth, camera);
  return naming(files.depth, [&] { return to_depth(files.decode_depth()); });
}

Image<Rgb> colour_of(const FrameFiles& files, int enough_width) {
  return files.colour.empty() ? Image<Rgb>()
                              : to_colour(decoded(files.colour, files.decode_colour, enough_width));
}

Dataset list_dataset(const fs::path& path, const DatasetOptions& options) {
  if (std::error_code error; !fs::exists(path, error)) reject_file(path, "no such folder or file");
  Dataset dataset{.folder = path};
  const auto [place, layout] = locate_recording(path, dataset);
  dataset.layout = layout->name;
  layout->read(place, options, dataset);
  if (dataset.frames.empty())
    reject_file(path, "looks like the {} layout, but holds no frames", dataset.layout);
  if (dataset.frames.size() > limits::kFrames) reject_file(path, "has more than {} frames", limits::kFrames);
  if (!options.reference().empty()) use_given_reference(options.reference(), dataset);
  if (dataset.reference.empty()) mention_unused_reference(place, dataset);
  for (StampedPose& pose : dataset.reference)
    pose.world_from_camera = pose.world_from_camera * dataset.body_from_camera;
  if (!options.masks().empty()) assign_masks(options.masks(), dataset);
  if (!options.stereo_calibration().empty() && !dataset.stereo)
    reject_file(path, "is not a stereo recording, so dataset.stereo_calibration cannot apply");
  if (options.colour() == "none") {
    if (dataset.stereo) reject_file(path, "is a stereo recording, which has no depth without its colour");
    for (FrameFiles& frame : dataset.frames) frame.colour.clear();
  }
  return dataset;
}

Dataset open_dataset(const fs::path& path, const DatasetOptions& choices, const InputOptions& options,
                     const DepthRange& usable) {
  Dataset dataset = list_dataset(path, choices);
  select_frames(options, dataset);
  if (dataset.stereo) {
    naming(path, [&] { options.apply_to(*dataset.stereo); });
    check_stereo_cameras(dataset);
    return dataset;
  }
  if (!options.intrinsics().empty()) {
    set_camera(dataset, {}, "--intrinsics");
    dataset.camera_origin.is_for_colour = false;
    for (FrameFiles& frame : dataset.frames) frame.camera.reset();
  }
  if (!options.colour_intrinsics().empty() && !dataset.rig.colours.empty())
    dataset.rig.colours.front().camera = {};
  if (options.depth_scale() > 0)
    set_depth_scale(dataset, options.depth_scale(), ScaleEvidence::kStated, "--depth-scale");
  options.apply_to(dataset.rig);
  check_dataset(dataset, options.depth_scale() > 0, usable);
  return dataset;
}

RecordedFrame read_pair(const FrameFiles& files) {
  RecordedFrame frame = read_left(files);
  frame.second_colour = to_colour(decoded(files.depth, files.decode_depth));
  return frame;
}

Recording photographs_in(const Dataset& dataset) {
  if (!dataset.stereo) return recording_of(dataset);
  return indexed_recording(dataset.rig, dataset.frames.size(), [&dataset](size_t position) {
    return dataset.match(read_left(dataset.frames[position]));
  });
}

Recording recording_of(const Dataset& dataset, int colour_width) {
  return indexed_recording(dataset.rig, dataset.frames.size(), [&dataset, colour_width](size_t position) {
    return read_frame(dataset.frames[position], dataset, colour_width);
  });
}

}  // namespace reconstruct
