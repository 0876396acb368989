// A scene of the BOP benchmark: rgb/ or gray/, depth/ and scene_camera.json. Where there are several sensors,
// each of these names ends with that of one.
#include <map>

#include "io/images/codecs.h"
#include "io/recordings/layouts/layouts.h"
#include "io/recordings/listing/choice.h"

namespace reconstruct {
namespace {

fs::path bop_cameras_file(const fs::path& folder, const std::string& sensor) {
  return find_entry(folder, {"scene_camera" + sensor + ".json", "scene_camera" + sensor + ".yml"});
}

std::string sensor_of(const std::string& depth_folder) { return depth_folder.substr(std::size("depth") - 1); }

std::vector<Candidate> bop_depth_folders(const fs::path& folder) {
  std::vector<Candidate> found;
  for (const fs::path& entry : entries_of(folder)) {
    const std::string name = lower_case(entry.filename());
    if (std::error_code error; name.starts_with("depth") && fs::is_directory(entry, error) &&
                               !bop_cameras_file(folder, sensor_of(name)).empty())
      found.push_back({name});
  }
  return found;
}

bool is_bop(const fs::path& folder) { return !bop_depth_folders(folder).empty(); }

/// BOP states camera_from_world, in millimetres.
std::optional<Pose> bop_pose(const Document& entry) {
  if (!entry.find("cam_R_w2c") || !entry.find("cam_t_w2c")) return std::nullopt;
  const Pose pose = Eigen::Translation3d(Eigen::Vector3d(entry.at("cam_t_w2c").numbers(3).data()) / 1000) *
                    Pose(Eigen::Matrix3d(entry.at("cam_R_w2c").numbers(9).data()).transpose());
  return is_rigid(pose) ? std::optional(orthonormalised(pose).inverse()) : std::nullopt;
}

void describe_bop_frame(const Document& entry, double usual_millimetres, FrameFiles& frame,
                        Dataset& dataset) {
  frame.camera = camera_from_matrix(entry.at("cam_K").numbers(9));
  if (!frame.camera) entry.at("cam_K").reject_value("is not a camera matrix");
  if (const std::optional<Pose> pose = bop_pose(entry)) dataset.reference.push_back({frame.time, *pose});
  const double factor = entry.at("depth_scale").number() / usual_millimetres;
  if (factor == 1) return;
  frame.decode_depth = [file = frame.depth, factor] {
    cv::Mat values;
    decode_image(file).convertTo(values, CV_32F, factor);
    return values;
  };
}

void read_bop(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  const std::vector<Candidate> depths = bop_depth_folders(folder);
  const int chosen = choose_candidate(depths, options.depth, dataset.folder);
  if (chosen < 0) return;
  const std::string sensor = sensor_of(depths[chosen].name);
  dataset.frames = frames_by_number(list_images(find_entry(folder, {"rgb" + sensor, "gray" + sensor})),
                                    list_images(find_entry(folder, {depths[chosen].name})), {});
  const fs::path file = bop_cameras_file(folder, sensor);
  std::map<double, Document> entries;
  for (const Document& entry : Document::read(file).items()) {
    if (const std::optional<double> number = parse_number(entry.path()); number && std::isfinite(*number))
      entries.emplace(*number, entry);
  }
  if (entries.empty()) reject_file(file, "describes no image");
  // This is millimetres a unit, the inverse of what others call by that name.
  const Document unit = entries.begin()->second.at("depth_scale");
  if (!(unit.number() > 0)) unit.reject_value("must be positive");
  for (FrameFiles& frame : dataset.frames) {
    if (const auto entry = entries.find(frame.time); entry != entries.end()) {
      describe_bop_frame(entry->second, unit.number(), frame, dataset);
    } else {
      frame.problem = fmt::format("{}: has no entry in {}", frame.depth.string(), file.filename().string());
    }
  }
  use_frame_cameras(dataset, file);
  set_depth_scale(dataset, 1000 / unit.number(), ScaleEvidence::kStated, file);
  dataset.containers.files.push_back(file);
}

}  // namespace

const Layout kBopLayout{"BOP scene", is_bop, read_bop};

}  // namespace reconstruct
