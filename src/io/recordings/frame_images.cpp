#include "io/recordings/frame_images.h"

#include <opencv2/core.hpp>

#include "core/opencv_view.h"
#include "io/byte_reader.h"
#include "io/images/codecs.h"
#include "io/images/image_file.h"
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

std::array<const fs::path*, 4> files_of(const FrameFiles& frame) {
  return {&frame.colour, &frame.depth, &frame.confidence, &frame.mask};
}

/// Whatever `read` gives or throws counts only if the frame's files are still those that were opened.
Recording watched_recording(const Dataset& dataset,
                            const std::function<RecordedFrame(const FrameFiles&)>& read) {
  Recording recording =
      indexed_recording(dataset.rig, dataset.frames.size(), [&dataset, read](size_t position) {
        const FrameFiles& files = dataset.frames[position];
        const auto require_as_opened = [&] {
          dataset.containers.watch.require_all_unchanged();
          for (size_t i = 0; const fs::path* file : files_of(files))
            require_unchanged(*file, files.states[i++]);
        };
        RecordedFrame frame;
        try {
          frame = read(files);
        } catch (const InputError&) {
          require_as_opened();
          throw;
        }
        require_as_opened();
        return frame;
      });
  recording.imu = dataset.imu;
  return recording;
}

}  // namespace

void watch_files(Dataset& dataset) {
  for (const fs::path& file : dataset.containers.files) dataset.containers.watch.add(file);
  for (FrameFiles& frame : dataset.frames) {
    for (size_t i = 0; const fs::path* file : files_of(frame)) frame.states[i++] = state_of(*file);
  }
}

RecordedDepth depth_of(const FrameFiles& files, const Camera& camera) {
  if (!files.decode_depth) return read_depth(files.depth, camera);
  return naming(files.depth, [&] { return to_depth(files.decode_depth()); });
}

Image<Rgb> colour_of(const FrameFiles& files, int enough_width) {
  return files.colour.empty() ? Image<Rgb>()
                              : to_colour(decoded(files.colour, files.decode_colour, enough_width));
}

RecordedFrame read_pair(const FrameFiles& files) {
  RecordedFrame frame = read_left(files);
  frame.second_colour = to_colour(decoded(files.depth, files.decode_depth));
  return frame;
}

Recording photographs_in(const Dataset& dataset) {
  if (!dataset.stereo) return recording_of(dataset);
  return watched_recording(dataset,
                           [&dataset](const FrameFiles& files) { return dataset.match(read_left(files)); });
}

Recording recording_of(const Dataset& dataset, int colour_width) {
  return watched_recording(dataset, [&dataset, colour_width](const FrameFiles& files) {
    return read_frame(files, dataset, colour_width);
  });
}

}  // namespace reconstruct
