// TartanAir: image_CAMERA/, depth_CAMERA/ and pose_CAMERA.txt. The first version's cameras are `left` and
// `right`, and the second's `lcam_front` and the like.
#include <opencv2/imgproc.hpp>

#include "core/error.h"
#include "io/images/codecs.h"
#include "io/recordings/layouts/layouts.h"
#include "io/recordings/listing/choice.h"

namespace reconstruct {
namespace {

/// The pinhole cameras whose depth images are named as TartanAir names them.
std::vector<Candidate> tartanair_cameras(const fs::path& folder) {
  std::vector<Candidate> cameras;
  for (const fs::path& entry : entries_of(folder)) {
    const std::string name = entry.filename();
    if (!name.starts_with("depth_") || has_word(name, {"fish", "equirect", "custom"})) continue;
    const std::string camera = name.substr(name.find('_') + 1);
    const std::string ending = fmt::format("_{}_depth", camera);
    if (find_ending(entry, ending + ".npy").empty() && find_ending(entry, ending + ".png").empty()) continue;
    cameras.push_back({name, camera == "left" || camera == "lcam_front" ? 1 : 0});
  }
  return cameras;
}

bool is_tartanair(const fs::path& folder) { return !tartanair_cameras(folder).empty(); }

/// The second version stores the four bytes of a float as blue, green, red and alpha.
cv::Mat decode_tartanair_depth(const fs::path& file) {
  cv::Mat image = decode_image(file);
  if (image.type() != CV_8UC4) return image;
  cv::cvtColor(image, image, cv::COLOR_RGBA2BGRA);
  return image_from_rows(bytes_of(image.data, image.total() * sizeof(float)), image.cols, image.rows, CV_32F);
}

void read_tartanair_poses(const fs::path& file, Dataset& dataset) {
  const Table table(file);
  for (size_t row = 0; row < table.size(); ++row) {
    const std::optional<Pose> pose = pose_from_quaternion_row(table.numbers(row, 7));
    if (!pose) table.reject_row(row, "is not a rigid motion");
    dataset.reference.push_back({static_cast<double>(row), *pose});
  }
}

void read_tartanair(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  const std::vector<Candidate> cameras = tartanair_cameras(folder);
  const int chosen = choose_candidate(cameras, options.depth, dataset.folder);
  if (chosen < 0) return;
  const std::string& depths = cameras[chosen].name;
  const std::string camera = depths.substr(depths.find('_') + 1);
  const StampedFiles depth_files = list_images(folder / depths);
  pair_images(list_images(folder / ("image_" + camera)), depth_files, dataset);
  for (FrameFiles& frame : dataset.frames)
    frame.decode_depth = [file = frame.depth] { return decode_tartanair_depth(file); };
  dataset.rig.depth_scale = 1;
  const bool is_first_version = camera == "left" || camera == "right";
  set_camera(dataset, {640, is_first_version ? 480 : 640, 320, 320, 320, is_first_version ? 240.0F : 320.0F},
             "TartanAir's camera");
  dataset.camera_origin.is_for_colour = true;  // People shrink the images.

  // Its poses are those of a body with x forward, y to the right and z down.
  dataset.body_from_camera.linear() << 0, 0, 1, 1, 0, 0, 0, 1, 0;
  if (const fs::path poses = find_entry(folder, {"pose_" + camera + ".txt"}); !poses.empty())
    read_tartanair_poses(poses, dataset);
}

}  // namespace

const Layout kTartanAirLayout{"TartanAir", is_tartanair, read_tartanair};

}  // namespace reconstruct
