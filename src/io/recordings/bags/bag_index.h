#pragma once

#include <map>

#include "io/containers/ros_messages.h"
#include "io/recordings/bags/vendor_notes.h"
#include "io/recordings/listing/listing.h"

namespace reconstruct {

/// The messages of one topic of images, and what the first of them says.
struct ImageTopic {
  std::string frame;
  std::string encoding;
  bool compressed = false;
  bool could_be_depth = false;
  StampedFiles images;           ///< At their headers' stamps.
  std::vector<double> received;  ///< When the bag got each.
  std::string last_hash;         ///< Of the latest message.
};

struct ImuTopic {
  struct Reading {
    ImuSample sample;     ///< At its header's stamp.
    double received = 0;  ///< When the bag got it.
  };

  std::string frame;
  std::vector<Reading> gyroscope;
  std::vector<Reading> accelerometer;
};

/// What a bag holds of an RGB-D camera. It keeps a few hundred bytes for each image, and none of their
/// pixels.
struct BagIndex {
  /// Adds one file of the bag.
  BagCondition add(const fs::path& file);

  /// Chains the first recorded transform of each coordinate frame. Returns nothing when the two are not
  /// linked.
  std::optional<Pose> target_from_source(const std::string& target, const std::string& source) const;
  /// The same between the cameras of two topics.
  std::optional<Pose> image_from_image(const std::string& target, const std::string& source) const;
  std::optional<Pose> image_from_imu(const std::string& target, const std::string& source) const;

  std::map<std::string, ImageTopic> images;
  std::map<std::string, ImuTopic> imus;
  std::map<std::string, CameraInfo> cameras;
  std::map<std::string, FrameLink> links;  ///< By child.

  size_t unreadable = 0;  ///< Messages.
  std::string first_problem;

  VendorNotes vendor;
};

}  // namespace reconstruct
