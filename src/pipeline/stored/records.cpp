#include "pipeline/stored/records.h"

#include <nlohmann/json.hpp>

#include "calibration/corrections.h"
#include "check/verdict.h"
#include "core/error.h"
#include "labels/voting.h"
#include "methods/planes/landmarks.h"
#include "methods/priors/apply_priors.h"
#include "optimization/keyframe_adjustment.h"
#include "sensor/interpretation.h"
#include "tracking/device_poses.h"
#include "workspace/manifest.h"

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
struct nlohmann::adl_serializer<Eigen::Vector3d> {
  static void to_json(json& out, const Eigen::Vector3d& vector) {
    out = {vector.x(), vector.y(), vector.z()};
  }
  static void from_json(const json& in, Eigen::Vector3d& vector) {
    for (int i = 0; i < 3; ++i) vector[i] = in.at(i);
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
                                              {TrackingStatus::kUnconstrained, "unconstrained"},
                                              {TrackingStatus::kBridged, "bridged"}})

void to_json(nlohmann::json& out, LoopVerdict verdict) { out = verdict_name(verdict); }

void from_json(const nlohmann::json& in, LoopVerdict& verdict) {
  verdict = LoopVerdict::kAccepted;
  while (verdict_name(verdict) != in.get<std::string>()) {
    verdict = static_cast<LoopVerdict>(static_cast<int>(verdict) + 1);
    if (verdict_name(verdict).empty()) throw std::invalid_argument("unknown verdict " + in.dump());
  }
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Camera, width, height, fx, fy, cx, cy)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(DepthNoise, level, shape)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(MoverMask, frame, runs)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Movers, width, height, masks)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StampedPose, time, world_from_camera)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ColourVerdict, unregistered)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Submap, keyframes, frames)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PoseEdge, source, target, source_from_target, information, is_loop)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Loop, source, target, guess, verdict, overlap, agreement, correlation,
                                   constraint, edge)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(DeviceConstraints, edges, weight)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FramePose, component, world_from_camera)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Faults, fixed_in_view, depth_scales, vignette, pose_jumps)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SensorPrior, centre, sigma)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(AdjustedSensor, terms, sigma)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PriorFit, metres_per_unit, world_from_priors, edge_weight, misfit,
                                   rejected)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PlaneLandmark, normal, centre, keyframes)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ClassCount, label, name, surfels)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Upright, model_from_world, up_from)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(KnownUp, direction, sigma, source)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Shot, frame, world_from_camera, gain, trust)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TexturePlan, upright, shots)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(TileSummary, surfels, triangles, shared_vertices, share,
                                                shot_frames, filled)
NLOHMANN_JSON_SERIALIZE_ENUM(Verdict, {{Verdict::kPoor, "poor"},
                                       {Verdict::kDoubtful, "doubtful"},
                                       {Verdict::kGood, "good"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Interpretation::Depth, {{Interpretation::Depth::kAlongZ, "z"},
                                                     {Interpretation::Depth::kRayLength, "ray_length"},
                                                     {Interpretation::Depth::kInverse, "inverse"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Interpretation::Mirrored, {{Interpretation::Mirrored::kNone, "none"},
                                                        {Interpretation::Mirrored::kDepth, "depth"},
                                                        {Interpretation::Mirrored::kColour, "colour"}})
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Interpretation, depth, pivot, mirrored, has_dots,
                                                focal_factor, has_filled_holes, has_wrapped_range)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Doubt, frames, place, cause, remedy, recording)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Assessment, verdict, doubts, explained, in_front)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FusedPart, tiles, shots)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SurfaceSummary, part, upright, photograph_sizes)

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(OnlineFigures, keyframes, loops, median_ms, p99_ms, longest_ms)
NLOHMANN_JSON_SERIALIZE_ENUM(Lens::Model,
                             {{Lens::Model::kRational, "rational"}, {Lens::Model::kFisheye, "fisheye"}})
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Lens, model, coefficients)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ColourCamera, camera, lens, colour_from_depth)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Rig, depth, depth_lens, depth_scale, colours)

// Preprocessing knows only the level of the noise.
void to_json(nlohmann::json& out, const Sensor& sensor) {
  out = {{"camera", sensor.camera},
         {"depth_noise", sensor.depth_noise.level},
         {"scene_depth", sensor.scene_depth}};
}

void from_json(const nlohmann::json& in, Sensor& sensor) {
  sensor = {in.at("camera"), in.at("depth_noise").get<float>(), in.at("scene_depth")};
}

void to_json(nlohmann::json& out, const TrackedFrame& frame) {
  out = {{"status", frame.status},
         {"reference", frame.reference},
         {"reference_from_frame", frame.reference_from_frame},
         {"information", frame.information},
         {"overlap", frame.overlap},
         {"agreement", frame.agreement}};
  if (frame.is_doubtful) out["doubtful"] = true;
}

void from_json(const nlohmann::json& in, TrackedFrame& frame) {
  frame = {in.at("status"),
           in.at("reference"),
           in.at("reference_from_frame").get<Pose>(),
           in.at("information").get<Matrix6>(),
           in.at("overlap"),
           in.at("agreement"),
           in.value("doubtful", false)};
}

void to_json(nlohmann::json& out, const Corrections& corrections) {
  out = {{"terms", corrections.terms},   {"noise", corrections.noise},         {"path", corrections.path},
         {"movers", corrections.movers}, {"is_stereo", corrections.is_stereo}, {"faults", corrections.faults},
         {"prior", corrections.prior}};
}

void from_json(const nlohmann::json& in, Corrections& corrections) {
  // Release b8dc65e had two terms fewer for the lens; see read_corrections().
  nlohmann::json terms = in.at("terms");
  if (terms.size() + 2 == kernels::kTermCount) terms.insert(terms.begin() + kernels::kRadialFourth, 2, 0);
  corrections = {terms.get<Terms>(),
                 in.at("noise").get<DepthNoise>(),
                 in.at("path"),
                 in.at("movers"),
                 in.at("is_stereo"),
                 in.value("faults", Faults()),
                 in.value("prior", SensorPrior())};
}

void to_json(nlohmann::json& out, const Adjustment& adjustment) {
  out = {{"world_from_node", adjustment.world_from_node},
         {"sensors", adjustment.sensors},
         {"covariances", adjustment.covariances},
         {"pair_inflation", adjustment.pair_inflation},
         {"inflation", adjustment.inflation},
         {"size_change", adjustment.size_change}};
  if (adjustment.held_out_gain) out["held_out_gain"] = *adjustment.held_out_gain;
}

void from_json(const nlohmann::json& in, Adjustment& adjustment) {
  adjustment = {in.at("world_from_node"), in.at("sensors"),   in.at("covariances"),
                in.at("pair_inflation"),  in.at("inflation"), in.at("size_change")};
  if (in.contains("held_out_gain")) adjustment.held_out_gain = in["held_out_gain"].get<double>();
}

// A field that only some recorders give is written only where it has a value.
void to_json(nlohmann::json& out, const FrameSummary& summary) {
  out = {
      {"time", summary.time}, {"median_depth", summary.median_depth}, {"photographed", summary.has_colour}};
  if (summary.device_pose) out["device_pose"] = *summary.device_pose;
  if (!summary.colour_hash.empty()) out["hashes"] = {summary.colour_hash, summary.depth_hash};
  if (summary.is_dark) out["dark"] = true;
  if (summary.depth_delay != 0) out["depth_delay"] = summary.depth_delay;
}

void from_json(const nlohmann::json& in, FrameSummary& summary) {
  summary = {in.at("time"),
             in.at("median_depth"),
             in.value("photographed", true),
             {},
             in.value("depth_delay", 0.0F)};
  if (in.contains("hashes"))
    std::tie(summary.colour_hash, summary.depth_hash) =
        in["hashes"].get<std::pair<std::string, std::string>>();
  summary.is_dark = in.value("dark", false);
  if (in.contains("device_pose")) summary.device_pose = in["device_pose"].get<Pose>();
}

void to_json(nlohmann::json& out, const CapturedFrame& frame) {
  out = frame.outcome.summary;
  // A file's name need not be UTF-8.
  if (const nlohmann::json problem = frame.outcome.problem; !frame.outcome.problem.empty())
    out["problem"] =
        nlohmann::json::parse(problem.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
  if (frame.depth_camera) out["depth_camera"] = *frame.depth_camera;
  if (frame.colour_camera) out["colour_camera"] = *frame.colour_camera;
  if (frame.gravity) out["gravity"] = *frame.gravity;
}

void from_json(const nlohmann::json& in, CapturedFrame& frame) {
  frame = {{in.get<FrameSummary>(), in.value("problem", "")}};
  if (in.contains("depth_camera")) frame.depth_camera = in["depth_camera"].get<Camera>();
  if (in.contains("colour_camera")) frame.colour_camera = in["colour_camera"].get<Camera>();
  if (in.contains("gravity")) frame.gravity = in["gravity"].get<std::array<double, 3>>();
}

void to_json(nlohmann::json& out, const FrameIndex& index) {
  out = {{"sensor", index.sensor},
         {"times", index.times},
         {"positions", index.positions},
         {"depths", index.depths}};
  if (!index.depth_delays.empty()) out["depth_delays"] = index.depth_delays;
  if (!index.without_colour.empty()) out["without_photograph"] = index.without_colour;
  if (!index.device_poses.empty()) out["device_poses"] = index.device_poses;
}

void from_json(const nlohmann::json& in, FrameIndex& index) {
  index = {in.at("sensor"),
           in.at("times"),
           in.at("positions"),
           in.value("without_photograph", std::vector<int>()),
           in.value("device_poses", Trajectory()),
           in.value("depths", std::vector<float>()),
           in.value("depth_delays", std::vector<float>())};
}

template <class Record>
std::string record_file_text(const Record& record) {
  const nlohmann::json data = record;
  std::string rows;  // One item to a line, for grep and diff.
  for (size_t i = 0; data.is_array() && i < data.size(); ++i)
    rows += (i == 0 ? "\n" : ",\n") + data[i].dump();
  return fmt::format("{{\"format\": {}, \"data\": {}}}\n", kWorkspaceFormat,
                     data.is_array() ? '[' + rows + "\n]" : data.dump());
}

template <class Record>
Record parse_record_file(const std::string& text, const fs::path& file) {
  try {
    const auto json = nlohmann::json::parse(text);
    if (json.at("format") != kWorkspaceFormat)
      reject_file(file, "has another format version than {}", kWorkspaceFormat);
    return json.at("data").get<Record>();
  } catch (const nlohmann::json::exception& error) {
    reject_file(file, "is damaged: {}", error.what());
  }
}

template <class Record>
std::string record_to_text(const Record& record) {
  return nlohmann::json(record).dump();
}

template <class Record>
Record record_from_text(const std::string& text) {
  return nlohmann::json::parse(text).get<Record>();
}

#define RECONSTRUCT_RECORD(...)                                                \
  template std::string record_file_text(const __VA_ARGS__&);                   \
  template __VA_ARGS__ parse_record_file(const std::string&, const fs::path&); \
  template std::string record_to_text(const __VA_ARGS__&);                     \
  template __VA_ARGS__ record_from_text(const std::string&)

RECONSTRUCT_RECORD(FrameIndex);
RECONSTRUCT_RECORD(FrameSummary);
RECONSTRUCT_RECORD(CapturedFrame);
RECONSTRUCT_RECORD(OnlineFigures);
RECONSTRUCT_RECORD(Rig);
RECONSTRUCT_RECORD(ColourVerdict);
RECONSTRUCT_RECORD(DeviceConstraints);
RECONSTRUCT_RECORD(Corrections);
RECONSTRUCT_RECORD(Adjustment);
RECONSTRUCT_RECORD(KnownUp);
RECONSTRUCT_RECORD(Loop);
RECONSTRUCT_RECORD(PriorFit);
RECONSTRUCT_RECORD(TexturePlan);
RECONSTRUCT_RECORD(TileSummary);
RECONSTRUCT_RECORD(Assessment);
RECONSTRUCT_RECORD(Interpretation);
RECONSTRUCT_RECORD(SurfaceSummary);
RECONSTRUCT_RECORD(std::vector<FusedPart>);
RECONSTRUCT_RECORD(TrackingStatus);
RECONSTRUCT_RECORD(std::vector<TrackedFrame>);
RECONSTRUCT_RECORD(std::vector<Submap>);
RECONSTRUCT_RECORD(std::vector<Loop>);
RECONSTRUCT_RECORD(std::vector<PoseEdge>);
RECONSTRUCT_RECORD(std::vector<FramePose>);
RECONSTRUCT_RECORD(std::vector<PlaneLandmark>);
RECONSTRUCT_RECORD(std::vector<ClassCount>);
RECONSTRUCT_RECORD(std::vector<int>);

}  // namespace reconstruct
