#include "core/error.h"
#include "io/opencv_xml.h"
#include "io/recordings/cameras/calibration.h"
#include "io/recordings/listing/listing.h"
#include "io/text.h"

namespace reconstruct {
namespace {

struct CameraFile {
  fs::path file;
  Calibration calibration;
  int rank = 0;
};

bool names_a_camera(const std::string& name) {
  return (contains_any(name, {"intrin", "calib", "camera", "cam_"}) || name.starts_with("k.")) &&
         !contains_any(name, {"pose", "traj", "extrin", "time", "path"});
}

/// Small text files in the folder, and in subfolders that are named for a camera.
std::vector<fs::path> small_files(const fs::path& folder, bool with_subfolders) {
  constexpr size_t kMaxBytes = 1 << 18;
  constexpr size_t kMaxFiles = 200;  // More are files of single frames.
  std::vector<fs::path> files;
  std::error_code error;
  for (const fs::path& entry : entries_of(folder)) {
    const std::string name = lower_case(entry.filename());
    const std::string ending = fs::path(name).extension();
    if (with_subfolders && names_a_camera(name) && fs::is_directory(entry, error)) {
      for (const fs::path& inner : small_files(entry, false)) files.push_back(inner);
    } else if ((ending.empty() || contains_any(".txt.csv.tsv.json.yaml.yml.xml.ini.cfg.", {ending + '.'})) &&
               fs::is_regular_file(entry, error) && fs::file_size(entry, error) <= kMaxBytes &&
               (files.size() < kMaxFiles || names_a_camera(name)) &&
               (ending != ".xml" || is_opencv_xml(entry))) {
      files.push_back(entry);
    }
  }
  return files;
}

/// A pose or a few stray numbers can have the form of a camera, but not its values.
bool is_likely(const Camera& camera) {
  constexpr float kMinPixels = 8;
  return std::min({camera.fx, std::abs(camera.fy), camera.cx, camera.cy}) > kMinPixels &&
         std::abs(std::abs(camera.fy) / camera.fx - 1) < 0.5;
}

std::vector<CameraFile> camera_files(const fs::path& folder, bool depth_is_aligned) {
  std::vector<CameraFile> found;
  std::string first_problem;
  for (const fs::path& file : small_files(folder, true)) {
    const std::string name = lower_case(file.lexically_relative(folder));
    try {
      const Calibration calibration = read_calibration(file);
      const bool of_colour = contains_any(name, {"rgb", "colo"}) && !contains_any(name, {"rgbd"});
      const bool of_depth = contains_any(name, {"depth"});
      const int rank = (names_a_camera(name) ? 1 : 0) + ((depth_is_aligned ? of_colour : of_depth) ? 2 : 0);
      if (is_likely(calibration.camera)) found.push_back({file, calibration, rank});
    } catch (const InputError& error) {
      if (first_problem.empty() && names_a_camera(name)) first_problem = error.what();
    }
  }
  if (found.empty() && !first_problem.empty()) reject("{}", first_problem);
  std::stable_sort(found.begin(), found.end(),
                   [](const CameraFile& a, const CameraFile& b) { return a.rank > b.rank; });
  return found;
}

void find_camera(const fs::path& folder, Dataset& dataset) {
  const bool depth_is_aligned =
      !dataset.frames.empty() &&
      contains_any(lower_case(dataset.frames.front().depth.lexically_relative(folder)), {"align", "regist"});
  const std::vector<CameraFile> found = camera_files(folder, depth_is_aligned);
  if (found.empty()) return;
  apply_calibration(found.front().file, dataset);
  for (const CameraFile& other : found) {
    if (same_intrinsics(other.calibration.camera, dataset.rig.depth)) continue;
    const bool is_colours = !depth_is_aligned && found.front().rank >= 2 &&
                            contains_any(lower_case(other.file.filename()), {"rgb", "colo"});
    if (is_colours) dataset.rig.colours = {{other.calibration.camera, other.calibration.lens}};
    dataset.warnings.push_back(
        fmt::format("{} is taken for the depth camera, and {} {}; --intrinsics{} overrides that",
                    found.front().file.string(), other.file.string(),
                    is_colours ? "for the colour camera" : "holds another",
                    is_colours ? " or input.colour_intrinsics" : ""));
    return;
  }
}

}  // namespace

bool apply_camera_that(const std::function<bool(const Camera&)>& suits, const fs::path& folder,
                       Dataset& dataset) {
  try {
    for (const CameraFile& found : camera_files(folder, false)) {
      if (!suits(found.calibration.camera)) continue;
      apply_calibration(found.file, dataset);
      return true;
    }
  } catch (const InputError&) {
    return false;
  }
  return false;
}

void find_calibration(const fs::path& folder, Dataset& dataset) {
  if (dataset.camera_origin.source.empty()) {
    try {
      find_camera(folder, dataset);
    } catch (const InputError& error) {
      dataset.camera_origin.problem = error.what();
    }
  }
  const fs::path config = find_entry(folder, {"config.json"});
  if (config.empty() || dataset.scale_origin.evidence == ScaleEvidence::kStated) return;
  if (const double scale = depth_scale_in(Document::read(config)); scale > 0)
    set_depth_scale(dataset, scale, ScaleEvidence::kStated, config);
}

}  // namespace reconstruct
