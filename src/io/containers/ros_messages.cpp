#include "io/containers/ros_messages.h"

#include "io/containers/message_reader.h"
#include "io/text.h"
#include "sensor/lens.h"

namespace reconstruct {
namespace {

/// A region of interest and binning, which the calibration does not include.
Camera as_published(Camera camera, std::array<uint32_t, 2> binning, std::array<uint32_t, 4> region) {
  if (const auto [left, top, height, width] = region; width > 0 && height > 0)
    camera = {image_side(width), image_side(height), camera.fx, camera.fy, camera.cx - left, camera.cy - top};
  if (camera.pixels() == 0) return camera;
  return resized(camera, camera.width / std::max(image_side(binning[0]), 1),
                 camera.height / std::max(image_side(binning[1]), 1));
}

/// The transport `zstd` puts the fields of a plain image before its packed rows.
void read_zstd_header(ImageMessage& image) {
  ByteReader reader(image.data);
  image.height = reader.read<uint32_t>();
  image.width = reader.read<uint32_t>();
  image.big_endian = reader.read<uint8_t>() != 0;
  image.stride = reader.read<uint32_t>();
  image.encoding = lower_case(std::string(reader.counted()));
  image.data = reader.rest();
  image.rows_are_packed = true;
}

/// Older releases of Orbbec's SDK put a count of bytes of metadata first, and those bytes before the pixels.
/// In newer ones the pixels come first, and are most of the message.
std::string_view orbbec_pixels(MessageReader& reader) {
  const auto count = reader.read<uint32_t>();
  if (count > reader.left() / 2) return reader.take(count);
  ByteReader both(reader.bytes());
  both.take(count);
  return both.rest();
}

}  // namespace

bool ImageMessage::could_be_depth() const {
  const bool bare_png = compressed && data.starts_with("\x89PNG") && data.size() > 25 &&
                        data.substr(24, 2) == std::string_view("\x10\0", 2);
  return (bare_png && !encoding.starts_with("bayer")) ||
         contains_any(encoding, {"16uc1", "mono16", "32fc1", "compresseddepth", "z16"});
}

ImageMessage parse_image(const BagTopic& topic, std::string_view data) {
  MessageReader reader(topic, data);
  ImageMessage image{.compressed = topic.type == "CompressedImage"};
  std::tie(image.stamp, image.frame) = reader.header();
  if (!image.compressed) {
    image.height = reader.read<uint32_t>();
    image.width = reader.read<uint32_t>();
  }
  image.encoding = lower_case(reader.text());
  if (!image.compressed) {
    image.big_endian = reader.read<uint8_t>() != 0;
    image.stride = reader.read<uint32_t>();
  }
  image.data = is_orbbec_stream(topic.name) ? orbbec_pixels(reader) : reader.bytes();
  if (image.compressed && image.encoding == "zstd") read_zstd_header(image);
  return image;
}

void set_rectification(const std::vector<double>& r, const std::vector<double>& p, CameraInfo& info) {
  const Pose turn(Eigen::Matrix3d(r.data()).transpose());
  if (is_rigid(turn)) info.rectified_from_raw = orthonormalised(turn);
  if (p[0] > 0) info.to_right = -p[3] / p[0];
}

CameraInfo parse_camera_info(const BagTopic& topic, std::string_view data) {
  MessageReader reader(topic, data);
  CameraInfo info{reader.header().second};
  const int height = image_side(reader.read<uint32_t>());
  const int width = image_side(reader.read<uint32_t>());
  const std::string model = reader.text();
  info.lens = named_lens(model, reader.doubles(reader.read<uint32_t>()));
  const std::vector<double> k = reader.doubles(9);
  const std::vector<double> r = reader.doubles(9);
  const std::vector<double> p = reader.doubles(12);
  std::array<uint32_t, 2> binning{};
  std::array<uint32_t, 4> region{};
  for (uint32_t& value : binning) value = reader.read<uint32_t>();
  for (uint32_t& value : region) value = reader.read<uint32_t>();
  info.raw = as_published(with_size(pinhole(k[0], k[4], k[2], k[5]), width, height), binning, region);
  info.rectified = as_published(with_size(pinhole(p[0], p[5], p[2], p[6]), width, height), binning, region);
  set_rectification(r, p, info);
  return info;
}

// Each reading is followed by its covariance, which starts with −1 where there is no reading. Many drivers
// write zeros for the reading instead.
ImuMessage parse_imu(const BagTopic& topic, std::string_view data) {
  MessageReader reader(topic, data);
  ImuMessage message;
  std::tie(message.stamp, message.frame) = reader.header();
  reader.doubles(4 + 9);  // The orientation.
  for (auto* reading : {&message.rate, &message.acceleration}) {
    const std::vector<double> values = reader.doubles(3 + 9);
    const std::array axes{values[0], values[1], values[2]};
    if (values[3] != -1 && axes != std::array<double, 3>{}) *reading = axes;
  }
  return message;
}

std::vector<FrameLink> parse_transforms(const BagTopic& topic, std::string_view data) {
  MessageReader reader(topic, data);
  std::vector<FrameLink> links;
  for (auto left = reader.read<uint32_t>(); left > 0; --left)
    links.push_back({reader.header().second, reader.frame_name(), reader.transform()});
  return links;
}

Pose parse_transform(const BagTopic& topic, std::string_view data) {
  return MessageReader(topic, data).transform();
}

std::string parse_text(const BagTopic& topic, std::string_view data) {
  return MessageReader(topic, data).text();
}

float parse_float(const BagTopic& topic, std::string_view data) {
  return MessageReader(topic, data).read<float>();
}

}  // namespace reconstruct
