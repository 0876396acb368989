#pragma once

#include <opencv2/core/mat.hpp>
#include <optional>
#include <string>

#include "core/se3.h"
#include "io/containers/bag.h"

// The ROS messages that an RGB-D camera sends. Each function throws InputError with the cause alone.
namespace reconstruct {

/// A sensor_msgs/Image or CompressedImage. It points into the message's bytes.
struct ImageMessage {
  double stamp = 0;
  std::string frame;
  std::string encoding;  ///< In lower case. Of a compressed image, its whole format.
  bool compressed = false;
  bool rows_are_packed = false;  ///< By the transport `zstd`. `encoding` is then that of the rows.
  uint32_t width = 0;            ///< This and the next three are 0 for an image in a file's format.
  uint32_t height = 0;
  uint32_t stride = 0;
  bool big_endian = false;
  std::string_view data;

  /// One channel of 16 bits or of floats.
  bool could_be_depth() const;
  /// In RGB order.
  cv::Mat decode() const;
};

/// The topics in which Orbbec's SDK records images.
inline bool is_orbbec_stream(std::string_view topic) { return topic.starts_with("/cam/sensor_"); }

ImageMessage parse_image(const BagTopic& topic, std::string_view data);

struct CameraInfo {
  std::string frame;
  Camera raw;
  Lens lens;
  Camera rectified;                            ///< With fx = 0 where the message has none.
  Pose rectified_from_raw = Pose::Identity();  ///< A turn, in a stereo pair.
  double to_right = 0;                         ///< Of the first camera of the pair, m.
};

/// Takes the stereo pair's part from the matrices R (3×3) and P (3×4).
void set_rectification(const std::vector<double>& r, const std::vector<double>& p, CameraInfo& info);

CameraInfo parse_camera_info(const BagTopic& topic, std::string_view data);

/// A sensor_msgs/Imu. A reading that the sensor does not give is left out.
struct ImuMessage {
  double stamp = 0;
  std::string frame;
  std::optional<std::array<double, 3>> rate;
  std::optional<std::array<double, 3>> acceleration;
};

ImuMessage parse_imu(const BagTopic& topic, std::string_view data);

struct FrameLink {
  std::string parent;
  std::string child;
  Pose parent_from_child;
};

/// From a tf2_msgs/TFMessage.
std::vector<FrameLink> parse_transforms(const BagTopic& topic, std::string_view data);

/// From a geometry_msgs/Transform.
Pose parse_transform(const BagTopic& topic, std::string_view data);

/// From a std_msgs/String.
std::string parse_text(const BagTopic& topic, std::string_view data);

/// From a std_msgs/Float32.
float parse_float(const BagTopic& topic, std::string_view data);

}  // namespace reconstruct
