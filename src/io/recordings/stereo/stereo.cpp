#include "io/recordings/stereo/stereo.h"

#include "core/error.h"
#include "io/opencv_xml.h"
#include "io/recordings/listing/pairing.h"
#include "io/text.h"

namespace reconstruct {
namespace {

void add_calibration_files(const fs::path& folder, std::vector<fs::path>& files) {
  constexpr size_t kMaxBytes = 1 << 18;
  constexpr size_t kMaxFiles = 200;
  for (const fs::path& entry : entries_of(folder)) {
    const std::string name = lower_case(entry.filename());
    if (std::error_code error; files.size() >= kMaxFiles || fs::file_size(entry, error) > kMaxBytes) continue;
    if (name.ends_with(".yaml") || name.ends_with(".yml") || is_opencv_xml(entry) ||
        ((name.ends_with(".txt") || name.ends_with(".json")) &&
         contains_any(name, {"calib", "stereo", "trinsic"})))
      files.push_back(entry);
  }
}

}  // namespace

StereoCalibration choose_stereo_calibration(const std::optional<StereoCalibration>& own,
                                            const std::vector<fs::path>& folders, const StereoNames& names,
                                            const DatasetOptions& options, const Dataset& dataset) {
  const fs::path given = options.stereo_calibration();
  if (given.empty() && own) return *own;
  std::vector<fs::path> files;
  if (!given.empty() && !fs::is_directory(given)) files.push_back(given);
  for (const fs::path& folder : given.empty() ? folders : std::vector{given})
    add_calibration_files(folder, files);
  const std::optional<StereoCalibration> found = stereo_calibration_in(files, names);
  if (!found)
    reject_file(given.empty() ? dataset.folder : given,
                "no calibration was found for the stereo images {} and {}. Put KITTI's calib.txt, Kalibr's "
                "camchain, ROS's left.yaml and right.yaml, "
                "or OpenCV's K1, D1, K2, D2, R and T beside them, or set dataset.stereo_calibration",
                names.left, names.right);
  return *found;
}

void set_stereo(StereoCalibration& calibration, StampedFiles lefts, StampedFiles rights, Dataset& dataset) {
  constexpr double kWidestBaseline = 5;  // m
  auto& [left, right, right_from_left, body_from_left, source, guesses] = calibration;
  if (right_from_left.translation().norm() > kWidestBaseline) {
    guesses.push_back(fmt::format(
        "the baseline of {:g} in {} is taken to be in millimetres; if it is not, give it in metres",
        right_from_left.translation().norm(), source));
    right_from_left.translation() /= 1000;
  }
  if (right_from_left.translation().x() > 0) {
    guesses.push_back(fmt::format(
        "by {}, the second camera stands to the left of the first, so the path is that of the second",
        source));
    std::swap(left, right);
    std::swap(lefts, rights);
    right_from_left = right_from_left.inverse();
    body_from_left = body_from_left * right_from_left;
  }
  right.colour_from_depth = to_matrix(right_from_left);
  dataset.stereo = Rig{.colours = {left, right}};
  dataset.camera_origin.source = source;
  dataset.scale_origin.source = "the baseline";
  dataset.warnings.insert(dataset.warnings.end(), guesses.begin(), guesses.end());

  // Images from two moments would give wrong depth wherever anything moves.
  const double tolerance = lefts.size() < 2 ? 0 : typical_step(times_of(lefts)) / 5;
  const std::vector<int> partners = nearest_partners(rights, lefts, tolerance);
  for (size_t i = 0; i < lefts.size(); ++i) {
    if (partners[i] < 0) continue;
    const StampedFile& other = rights[partners[i]];
    dataset.frames.push_back({.time = lefts[i].time,
                              .colour = lefts[i].path,
                              .depth = other.path,
                              .decode_colour = lefts[i].decode,
                              .decode_depth = other.decode,
                              .twins = lefts[i].twins});
  }
  const size_t pairs = dataset.frames.size();
  if (pairs == 0)
    reject_file(dataset.folder, "none of its {} left images has the number or the time of a right one",
                lefts.size());
  if (lefts.size() + rights.size() > 2 * pairs)
    dataset.warnings.push_back(fmt::format("{} left and {} right images have no partner and are left out",
                                           lefts.size() - pairs, rights.size() - pairs));
}

}  // namespace reconstruct
