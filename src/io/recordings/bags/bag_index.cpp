#include "io/recordings/bags/bag_index.h"

#include <set>

#include "core/error.h"
#include "core/limits.h"
#include "core/progress.h"
#include "io/containers/chunks.h"

namespace reconstruct {
namespace {

void index_image(const fs::path& file, const BagMessage& message, std::string_view data, ImageTopic& topic) {
  const ImageMessage image = parse_image(message.topic, data);
  if (topic.images.empty()) topic = {image.frame, image.encoding, image.compressed, image.could_be_depth()};
  if (topic.images.size() > limits::kFrames) return;
  // A driver may publish one image twice.
  const std::string hash_before = std::exchange(topic.last_hash, hash_bytes(image.data));
  if (image.stamp > 0 && hash_before == topic.last_hash && image.stamp == topic.images.back().time) return;
  const auto decode = [type = BagTopic{is_orbbec_stream(message.topic.name) ? "/cam/sensor_" : "",
                                       message.topic.type, message.topic.is_cdr},
                       reload = message.reload] {
    const std::string bytes = type.is_cdr ? unpacked_if_zstd(reload()) : reload();
    return parse_image(type, bytes).decode();
  };
  const fs::path name = fmt::format("{}:{}/{}", file.string(), message.topic.name, topic.images.size());
  topic.images.push_back({image.stamp, name, decode});
  topic.received.push_back(message.received);
}

void index_imu(const ImuMessage& message, double received, ImuTopic& topic) {
  if (std::max(topic.gyroscope.size(), topic.accelerometer.size()) > limits::kTextRows) return;
  const double stamp = message.stamp > 0 ? message.stamp : received;
  topic.frame = message.frame;
  if (message.rate) topic.gyroscope.push_back({{stamp, *message.rate}, received});
  if (message.acceleration) topic.accelerometer.push_back({{stamp, *message.acceleration}, received});
}

std::optional<Pose> between_streams(const VendorNotes& vendor, const std::string& target,
                                    const std::string& source) {
  const std::optional<Pose> target_from_device = vendor.stream_from_device(target);
  const std::optional<Pose> source_from_device = vendor.stream_from_device(source);
  if (!target_from_device || !source_from_device) return std::nullopt;
  return *target_from_device * source_from_device->inverse();
}

void index_message(const fs::path& file, const BagMessage& message, BagIndex& index) {
  const BagTopic& topic = message.topic;
  const auto data = [&] {
    return topic.is_cdr ? unpacked_if_zstd(std::string(message.data)) : std::string(message.data);
  };
  if (topic.type == "Image" || topic.type == "CompressedImage") {
    index_image(file, message, data(), index.images[topic.name]);
  } else if (topic.type == "Imu") {
    index_imu(parse_imu(topic, data()), message.received, index.imus[topic.name]);
  } else if (topic.type == "CameraInfo" && !index.cameras.contains(topic.name)) {
    if (const CameraInfo info = parse_camera_info(topic, data()); info.raw.fx > 0)
      index.cameras[topic.name] = info;
  } else if (topic.type == "TFMessage" || topic.type == "tfMessage") {
    for (const FrameLink& link : parse_transforms(topic, data())) index.links.try_emplace(link.child, link);
  } else if (VendorNotes::covers(topic)) {
    index.vendor.add(topic, message.received, data());
  }
}

}  // namespace

BagCondition BagIndex::add(const fs::path& file) {
  const auto scan = file_starts_with(file, kRos1Magic)   ? scan_ros1_bag
                    : file_starts_with(file, kMcapMagic) ? scan_mcap
                                                         : scan_sqlite_bag;
  Progress progress("reading the bag", 0);
  return scan(file, [&](const BagMessage& message) {
    progress.advance();
    try {
      index_message(file, message, *this);
    } catch (const InputError& error) {
      if (unreadable++ == 0)
        first_problem =
            fmt::format("{}: a message of {} {}", file.string(), message.topic.name, error.what());
    }
  });
}

std::optional<Pose> BagIndex::image_from_image(const std::string& target, const std::string& source) const {
  return vendor.name().empty() ? target_from_source(images.at(target).frame, images.at(source).frame)
                               : between_streams(vendor, target, source);
}

std::optional<Pose> BagIndex::image_from_imu(const std::string& target, const std::string& source) const {
  // RealSense's SDK turns the readings to the axes of depth, and does not always say so.
  if (vendor.name() == "RealSense") return between_streams(vendor, target, source).value_or(Pose::Identity());
  const std::string& frame = imus.at(source).frame;
  return frame.empty() ? std::nullopt : target_from_source(images.at(target).frame, frame);
}

std::optional<Pose> BagIndex::target_from_source(const std::string& target, const std::string& source) const {
  const auto climb = [&](std::string frame) {
    Pose root_from_frame = Pose::Identity();
    for (std::set<std::string> seen; links.contains(frame) && seen.insert(frame).second;
         frame = links.at(frame).parent)
      root_from_frame = links.at(frame).parent_from_child * root_from_frame;
    return std::pair(frame, root_from_frame);
  };
  const auto [target_root, root_from_target] = climb(target);
  const auto [source_root, root_from_source] = climb(source);
  return target_root == source_root ? std::optional(root_from_target.inverse() * root_from_source)
                                    : std::nullopt;
}

}  // namespace reconstruct
