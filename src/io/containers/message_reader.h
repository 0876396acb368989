#pragma once

#include <vector>

#include "core/se3.h"
#include "io/byte_reader.h"
#include "io/containers/bag.h"

namespace reconstruct {

/// ROS 1 packs fields tightly. CDR starts with four bytes that name it, aligns each number to its size, ends
/// strings with a zero, and has no sequence number in a header.
class MessageReader {
 public:
  MessageReader(const BagTopic& topic, std::string_view data) : is_cdr_(topic.is_cdr), reader_(data) {
    if (!is_cdr_) return;
    if (reader_.take(4)[1] != 1) reject("is not in little-endian CDR");
    reader_ = ByteReader(reader_.rest());
  }

  template <class Number>
  Number read() {
    if (is_cdr_) reader_.take(-reader_.position() % sizeof(Number));
    return reader_.read<Number>();
  }

  template <class Number = double>
  std::vector<double> doubles(uint32_t count) {
    std::vector<double> values;
    while (values.size() < count) values.push_back(read<Number>());
    return values;
  }

  size_t left() const { return reader_.left(); }
  std::string_view take(size_t count) { return reader_.take(count); }
  std::string_view bytes() { return reader_.take(read<uint32_t>()); }

  std::string text() {
    const std::string_view stored = bytes();
    return std::string(stored.substr(0, stored.find('\0')));
  }

  /// ROS 1 may write a frame's name with a leading slash.
  std::string frame_name() {
    const std::string name = text();
    return name.starts_with('/') ? name.substr(1) : name;
  }

  /// The stamp and the frame.
  std::pair<double, std::string> header() {
    if (!is_cdr_) read<uint32_t>();
    const double seconds = read<uint32_t>();
    const double stamp = seconds + 1e-9 * read<uint32_t>();
    return {stamp, frame_name()};
  }

  Pose transform() {
    const std::vector<double> values = doubles(7);
    const Pose pose = make_pose(Eigen::Vector3d(values.data()), Eigen::Quaterniond(&values[3]));
    if (!is_rigid(pose)) reject("holds a transform that is not a rigid motion");
    return pose;
  }

 private:
  bool is_cdr_;
  ByteReader reader_;
};

}  // namespace reconstruct
