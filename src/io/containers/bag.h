#pragma once

#include <functional>

#include "io/file.h"

namespace reconstruct {

struct BagTopic {
  std::string name;
  std::string type;     ///< Without its package: "Image".
  bool is_cdr = false;  ///< ROS 2's serialisation, not that of ROS 1.
};

struct BagMessage {
  const BagTopic& topic;
  double received;                      ///< When it was recorded, s.
  std::string_view data;                ///< Valid during the visit.
  std::function<std::string()> reload;  ///< Reads the data again, on any thread.
};

using BagVisitor = std::function<void(const BagMessage&)>;

/// How far a bag could be read.
struct BagCondition {
  bool is_cut_short = false;
  size_t damaged_stretches = 0;  ///< The messages in them are lost, and those after them are read.
};

inline constexpr std::string_view kRos1Magic = "#ROSBAG V2.0\n";
inline constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";
inline constexpr std::string_view kSqliteMagic = "SQLite format 3";

// Each visits every message in the order of the file, and goes on at the next whole record after a damaged
// one. They need no index, which a crash would have lost, and hold a few chunks in memory at most.
BagCondition scan_ros1_bag(const fs::path& file, const BagVisitor& visit);
BagCondition scan_mcap(const fs::path& file, const BagVisitor& visit);
BagCondition scan_sqlite_bag(const fs::path& file, const BagVisitor& visit);

/// "Image" for "sensor_msgs/msg/Image".
inline std::string without_package(std::string_view type) {
  return std::string(type.substr(type.rfind('/') + 1));
}

}  // namespace reconstruct
