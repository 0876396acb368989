// A folder of left images and one of right images: KITTI, EuRoC, and their look-alikes.
#include <set>

#include "core/error.h"
#include "core/statistics.h"
#include "io/images/codecs.h"
#include "io/recordings/layouts/layouts.h"
#include "io/recordings/stereo/stereo.h"

namespace reconstruct {
namespace {

StampedFiles images_of_eye(const fs::path& folder) {
  const fs::path inner = find_entry(folder, {"data", "images"});
  return list_images(inner.empty() ? folder : inner);
}

/// Of the first image that can be read.
Eigen::Vector2i size_of_some(const StampedFiles& images) {
  for (const StampedFile& file : spread(images, 3)) {
    try {
      const cv::Mat image = decode_image(file.path);
      return {image.cols, image.rows};
    } catch (const InputError&) {
      continue;
    }
  }
  return {0, 0};
}

/// Of several pairs, the last by name: KITTI's colour cameras come after its grey ones.
std::optional<StereoNames> stereo_folders_in(const fs::path& folder) {
  std::optional<StereoNames> found;
  for (const fs::path& entry : entries_of(folder)) {
    const std::string name = entry.filename();
    const std::optional<std::string> right = right_name_for(name);
    std::error_code error;
    if (contains_any(lower_case(name), {"depth"})) return std::nullopt;  // The recorder's own is better.
    if (right && fs::is_directory(folder / *right, error) && !images_of_eye(entry).empty())
      found = {name, *right};
  }
  return found;
}

/// A folder that also has depth images is not read as stereo. The two cameras' own images may have 16 bits
/// too, and do not count as depth.
bool is_stereo_folder(const fs::path& folder) {
  const std::optional<StereoNames> names = stereo_folders_in(folder);
  if (!names) return false;
  std::multiset<std::string> deep;
  for (const ImageSeries& series : survey_images(folder)) {
    if (series.content == ImageSeries::Content::kDepth)
      deep.insert(contains_any(lower_case(series.label), {"depth"})
                      ? ""
                      : series.label.substr(0, series.label.find('/')));
  }
  return deep.empty() || deep == std::multiset{names->left, names->right};
}

/// Rows of twelve numbers, one for each image.
Trajectory kitti_poses(const Table& table) {
  Trajectory poses;
  for (size_t row = 0; row < table.size(); ++row) {
    std::vector<double> values = table.numbers(row, 12);
    values.insert(values.end(), {0, 0, 0, 1});
    const std::optional<Pose> pose = pose_from_matrix(values);
    if (!pose) table.reject_row(row, "is not a rigid motion");
    poses.push_back({static_cast<double>(row), *pose});
  }
  return poses;
}

/// KITTI lists times by the images' numbers. Others put them into the names.
void stamp_by_list(const fs::path& file, StampedFiles& images) {
  std::vector<double> times;
  if (!file.empty()) {
    Table table(file);
    table.drop_heading();
    if (table.size() > 0 && table.fields(0).size() == 1) times = table.all_numbers();
  }
  for (StampedFile& image : images) {
    if (!times.empty() && !(image.time >= 0 && image.time < times.size()))
      reject_file(file, "has {} times, and none for {}", times.size(), image.path.string());
    image.time = in_seconds(times.empty() ? image.time : times[static_cast<size_t>(image.time)]);
  }
}

void find_stereo_reference(const fs::path& folder, const StampedFiles& lefts, Dataset& dataset) {
  const fs::path whole = fs::weakly_canonical(folder);
  for (const fs::path& file : {find_entry(folder, {"poses.txt", "groundtruth.txt"}),
                               whole.parent_path().parent_path() / "poses" / (whole.filename() += ".txt"),
                               folder / "state_groundtruth_estimate0/data.csv", folder / "mocap0/data.csv"}) {
    if (!fs::is_regular_file(file)) continue;
    Table table(file);
    table.drop_heading();
    const size_t columns = table.size() == 0 ? 0 : table.fields(0).size();
    if (columns == 12) return set_reference_by_position(kitti_poses(table), lefts, dataset);
    if (file.extension() == ".csv") dataset.reference = read_tum_trajectory(file);
    break;
  }
  if (dataset.reference.empty()) find_reference(folder, lefts, dataset);
}

void read_stereo_folder(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  StereoNames names = stereo_folders_in(folder).value();
  StampedFiles lefts = images_of_eye(folder / names.left);
  StampedFiles rights = images_of_eye(folder / names.right);
  names.image_size = size_of_some(lefts);
  std::vector<fs::path> places{folder, folder / names.left, folder / names.right,
                               find_entry(folder, {"calib", "calibration"}), folder / "../dso"};
  // KITTI's raw drives of one day share a calibration, in the folder above them.
  if (has_entry(folder / "..", {"calib_cam_to_cam.txt"})) places.push_back(folder / "..");
  StereoCalibration calibration = choose_stereo_calibration(std::nullopt, places, names, options, dataset);
  for (StampedFiles* images : {&lefts, &rights}) stamp_by_list(find_entry(folder, {"times.txt"}), *images);
  set_stereo(calibration, lefts, rights, dataset);
  find_stereo_reference(folder, lefts, dataset);
  dataset.body_from_camera = calibration.body_from_left;
  // EuRoC's body is its IMU.
  if (const fs::path file = folder / "imu0/data.csv"; fs::is_regular_file(file))
    add_imu(
        file,
        [&] {
          return read_imu_table(file, {4, 1}, calibration.body_from_left.linear().transpose());
        },
        dataset);
}

}  // namespace

const Layout kStereoLayout{"stereo folders", is_stereo_folder, read_stereo_folder};

}  // namespace reconstruct
