#include "io/recordings/bags/vendor_notes.h"

#include "core/limits.h"
#include "io/containers/message_reader.h"
#include "io/text.h"
#include "sensor/lens.h"

namespace reconstruct {
namespace {

constexpr const char* kOrbbecDepth = "/cam/sensor_3/";
constexpr const char* kOrbbecColour = "/cam/sensor_2/";

template <class Value>
const Value* by_start(const std::map<std::string, Value>& values, const std::string& topic) {
  const auto found =
      std::ranges::find_if(values, [&](const auto& entry) { return topic.starts_with(entry.first); });
  return found == values.end() ? nullptr : &found->second;
}

/// In RealSense's text, which is `key=value;key=value`.
std::string value_of_key(const std::string& text, const std::string& key) {
  const size_t at = (';' + text).find(';' + key + '=');
  if (at == std::string::npos) reject("has no '{}'", key);
  const size_t start = at + key.size() + 1;
  return text.substr(start, text.find(';', start) - start);
}

std::vector<double> listed_numbers(const std::string& list, size_t count) {
  std::vector<double> values;
  for (const std::string_view field : split_fields(list)) values.push_back(parse_number(field).value_or(NAN));
  const auto is_usable = [](double value) { return std::abs(value) < limits::kMagnitude; };
  if (values.size() != count || !std::ranges::all_of(values, is_usable))
    reject("has '{:.60}' in place of {} number(s)", list, count);
  return values;
}

CameraInfo camera_in_text(const std::string& text) {
  const auto number = [&](const char* key) { return listed_numbers(value_of_key(text, key), 1).front(); };
  return {"",
          with_size(pinhole(number("fx"), number("fy"), number("ppx"), number("ppy")),
                    image_side(number("width")), image_side(number("height"))),
          named_lens(value_of_key(text, "model"), listed_numbers(value_of_key(text, "coeffs"), 5))};
}

Pose checked_motion(const Eigen::Matrix3d& rotation, const Eigen::Vector3d& translation) {
  const Pose pose = Eigen::Translation3d(translation) * Pose(rotation);
  if (!is_rigid(pose)) reject("holds a transform that is not a rigid motion");
  return orthonormalised(pose);
}

/// The rotation is by columns.
Pose motion_in_text(const std::string& text) {
  return checked_motion(Eigen::Matrix3d(listed_numbers(value_of_key(text, "rotation"), 9).data()),
                        Eigen::Vector3d(listed_numbers(value_of_key(text, "translation"), 3).data()));
}

}  // namespace

bool VendorNotes::covers(const BagTopic& topic) {
  if (topic.type == "OBStreamProfileInfo" || topic.type == "OBProperty") return true;
  return topic.name.starts_with("/device_") &&
         (topic.type == "String" || topic.type == "Float32" || topic.type == "Transform");
}

void VendorNotes::add(const BagTopic& topic, double received, std::string_view data) {
  name_ = topic.type.starts_with("OB") ? "Orbbec" : "RealSense";
  if (topic.type == "OBStreamProfileInfo") return add_orbbec_profile(topic, data);
  if (topic.type == "OBProperty") return add_orbbec_property(topic, data);
  add_realsense(topic, received, data);
}

/// A `.bag` has messages of the usual types, and a `.db3` has text in their place.
void VendorNotes::add_realsense(const BagTopic& topic, double received, std::string_view data) {
  const std::string& name = topic.name;
  const auto before = [&](const char* part) { return name.substr(0, name.rfind(part) + 1); };
  const bool is_text = topic.type == "String";
  const std::string text = is_text ? parse_text(topic, data) : "";
  if (name.ends_with("/option/Depth_Units/value") || name.ends_with("/option/Depth Units/value")) {
    const double unit = is_text ? listed_numbers(text, 1).front() : parse_float(topic, data);
    if (unit > 0) units_.try_emplace(before("/option/"), unit);
  } else if (contains_any(name, {"/tf/"}) && topic.type != "Float32") {
    streams_from_device_.try_emplace(before("/tf/"),
                                     is_text ? motion_in_text(text) : parse_transform(topic, data));
  } else if (is_text && name.ends_with("/camera_info")) {
    cameras_.try_emplace(before("/camera_info"), name, camera_in_text(text));
  } else if (is_text && (name.ends_with("/image/metadata") || name.ends_with("/imu/metadata"))) {
    stamps_[before("/metadata")][received] =
        listed_numbers(value_of_key(text, "timestamp"), 1).front() / 1000;
  }
}

void VendorNotes::add_orbbec_profile(const BagTopic& topic, std::string_view data) {
  constexpr int kNoDistortion = 0;
  constexpr int kFisheye = 5;
  MessageReader reader(topic, data);
  reader.header();
  const std::string stream = fmt::format("/cam/sensor_{}/", reader.read<uint8_t>());
  reader.read<uint8_t>();  // The format of its pixels.
  const Eigen::Matrix3d rotation = Eigen::Matrix3d(reader.doubles<float>(9).data()).transpose();
  const Eigen::Vector3d millimetres(reader.doubles<float>(3).data());
  const std::vector<double> size = reader.doubles<uint16_t>(3);  // And the rate.
  const Camera camera =
      with_size(pinhole(reader.doubles<float>(4)), image_side(size[0]), image_side(size[1]));
  const std::vector<double> k = reader.doubles<float>(8);  // k1 to k6, p1, p2
  const int model = reader.read<uint8_t>();
  const Lens lens = model == kNoDistortion ? Lens()
                    : model == kFisheye    ? named_lens("fisheye", {k[0], k[1], k[2], k[3]})
                                           : named_lens("", {k[0], k[1], k[6], k[7], k[2], k[3], k[4], k[5]});
  if (camera.fx > 0) cameras_.try_emplace(stream, topic.name, CameraInfo{"", camera, lens});
  // Only the profile of depth has a motion, which is colour_from_depth.
  if (stream == kOrbbecDepth && !rotation.isZero())
    streams_from_device_ = {{kOrbbecDepth, Pose::Identity()},
                            {kOrbbecColour, checked_motion(rotation, millimetres / 1000)}};
}

void VendorNotes::add_orbbec_property(const BagTopic& topic, std::string_view data) {
  constexpr uint32_t kPrecisionLevel = 75;
  constexpr uint32_t kDepthInHardware = 85;
  constexpr uint32_t kFreeUnit = 176;
  constexpr std::array kMillimetresOfLevel{1.0, 0.8, 0.4, 0.1, 0.2, 0.5, 0.05};
  MessageReader reader(topic, data);
  reader.header();
  const auto property = reader.read<uint32_t>();
  ByteReader value(reader.bytes());
  if (property == kDepthInHardware) {
    holds_disparity_ = value.read<uint8_t>() == 0;
  } else if (property == kFreeUnit) {
    if (const float millimetres = value.read<float>(); millimetres > 0)
      units_[kOrbbecDepth] = millimetres / 1000;
  } else if (property == kPrecisionLevel) {
    if (const auto level = value.read<uint32_t>(); level < kMillimetresOfLevel.size())
      units_.try_emplace(kOrbbecDepth, kMillimetresOfLevel[level] / 1000);
  }
}

std::optional<std::pair<std::string, CameraInfo>> VendorNotes::camera(const std::string& images) const {
  const auto* found = by_start(cameras_, images);
  return found == nullptr ? std::nullopt : std::optional(*found);
}

std::optional<Pose> VendorNotes::stream_from_device(const std::string& images) const {
  const Pose* found = by_start(streams_from_device_, images);
  return found == nullptr ? std::nullopt : std::optional(*found);
}

std::optional<double> VendorNotes::metres_per_unit(const std::string& images) const {
  const double* found = by_start(units_, images);
  return found == nullptr ? std::nullopt : std::optional(*found);
}

std::optional<double> VendorNotes::stamp(const std::string& images, double received) const {
  const auto* found = by_start(stamps_, images);
  return found != nullptr && found->contains(received) ? std::optional(found->at(received)) : std::nullopt;
}

}  // namespace reconstruct
