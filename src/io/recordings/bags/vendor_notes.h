#pragma once

#include <map>
#include <optional>

#include "io/containers/ros_messages.h"

namespace reconstruct {

/// What the recorders of RealSense and Orbbec state in topics of their own. The functions that ask about a
/// stream take the name of its topic of images.
class VendorNotes {
 public:
  static bool covers(const BagTopic& topic);
  /// Throws InputError with the cause alone.
  void add(const BagTopic& topic, double received, std::string_view data);

  /// "RealSense", "Orbbec", or empty for a bag of ROS itself.
  const std::string& name() const { return name_; }

  /// The camera, and the topic that states it.
  std::optional<std::pair<std::string, CameraInfo>> camera(const std::string& images) const;
  std::optional<Pose> stream_from_device(const std::string& images) const;
  std::optional<double> metres_per_unit(const std::string& images) const;
  /// The sensor's own time, s, of the image or the IMU's reading that the bag received at `received`.
  std::optional<double> stamp(const std::string& images, double received) const;
  /// The depth stream holds what the sensor matched, which only the maker's SDK turns into depth.
  bool holds_disparity() const { return holds_disparity_; }

 private:
  void add_realsense(const BagTopic& topic, double received, std::string_view data);
  void add_orbbec_profile(const BagTopic& topic, std::string_view data);
  void add_orbbec_property(const BagTopic& topic, std::string_view data);

  std::string name_;
  // Each is by the start that the topics of a stream, or of a sensor, have in common.
  std::map<std::string, std::pair<std::string, CameraInfo>> cameras_;
  std::map<std::string, Pose> streams_from_device_;
  std::map<std::string, double> units_;
  std::map<std::string, std::map<double, double>> stamps_;
  bool holds_disparity_ = false;
};

}  // namespace reconstruct
