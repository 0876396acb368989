#include "pipeline/records.h"

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "pipeline/manifest.h"

/// A pose is the 12 entries of [R | t] by rows, and an information matrix its upper triangle by rows.
template <>
struct nlohmann::adl_serializer<reconstruct::Pose> {
  static void to_json(json& out, const reconstruct::Pose& pose) {
    for (int i = 0; i < 12; ++i) out.push_back(pose(i / 4, i % 4));
  }
  static void from_json(const json& in, reconstruct::Pose& pose) {
    for (int i = 0; i < 12; ++i) pose(i / 4, i % 4) = in.at(i);
  }
};

template <>
struct nlohmann::adl_serializer<reconstruct::Matrix6> {
  static void to_json(json& out, const reconstruct::Matrix6& matrix) {
    for (int row = 0; row < 6; ++row) {
      for (int column = row; column < 6; ++column) out.push_back(matrix(row, column));
    }
  }
  static void from_json(const json& in, reconstruct::Matrix6& matrix) {
    for (int row = 0, next = 0; row < 6; ++row) {
      for (int column = row; column < 6; ++column) matrix(row, column) = matrix(column, row) = in.at(next++);
    }
  }
};

namespace reconstruct {

NLOHMANN_JSON_SERIALIZE_ENUM(TrackingStatus, {{TrackingStatus::kLost, "lost"},
                                              {TrackingStatus::kStart, "start"},
                                              {TrackingStatus::kTracked, "tracked"},
                                              {TrackingStatus::kUnconstrained, "unconstrained"}})
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Camera, width, height, fx, fy, cx, cy)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Sensor, camera, depth_noise, scene_depth)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FrameIndex, sensor, times, positions)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TrackedFrame, status, reference, reference_from_frame, information,
                                   overlap, agreement)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Submap, keyframes, frames)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PoseEdge, source, target, source_from_target, information, is_loop)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Loop, source, target, guess, verdict, overlap, agreement, correlation,
                                   constraint, edge)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FramePose, component, world_from_camera)

template <class Record>
void write_record(const fs::path& file, const Record& record) {
  const nlohmann::json data = record;
  std::string rows;  // One item to a line, for grep and diff.
  for (size_t i = 0; data.is_array() && i < data.size(); ++i)
    rows += (i == 0 ? "\n" : ",\n") + data[i].dump();
  write_file(file, fmt::format("{{\"format\": {}, \"data\": {}}}\n", kWorkspaceFormat,
                               data.is_array() ? '[' + rows + "\n]" : data.dump()));
}

template <class Record>
Record read_record(const fs::path& file) {
  try {
    const auto json = nlohmann::json::parse(read_file(file));
    if (json.at("format") != kWorkspaceFormat)
      reject_file(file, "has another format version than {}", kWorkspaceFormat);
    return json.at("data").get<Record>();
  } catch (const nlohmann::json::exception& error) {
    reject_file(file, "is damaged: {}", error.what());
  }
}

template void write_record(const fs::path&, const FrameIndex&);
template void write_record(const fs::path&, const std::vector<TrackedFrame>&);
template void write_record(const fs::path&, const std::vector<Submap>&);
template void write_record(const fs::path&, const std::vector<Loop>&);
template void write_record(const fs::path&, const std::vector<FramePose>&);
template FrameIndex read_record(const fs::path&);
template std::vector<TrackedFrame> read_record(const fs::path&);
template std::vector<Submap> read_record(const fs::path&);
template std::vector<Loop> read_record(const fs::path&);
template std::vector<FramePose> read_record(const fs::path&);

}  // namespace reconstruct
