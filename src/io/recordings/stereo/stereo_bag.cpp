// The stereo topics of a bag.
#include "io/recordings/bags/bag_topics.h"
#include "io/recordings/listing/choice.h"
#include "io/recordings/stereo/stereo.h"

namespace reconstruct {
namespace {

std::optional<StereoCalibration> calibration_of_topics(const BagIndex& bag, const StereoNames& names) {
  const auto of_left = camera_of_images(bag, names.left);
  const auto of_right = camera_of_images(bag, names.right);
  if (!of_left || !of_right) return std::nullopt;
  const CameraInfo& left = of_left->second;
  const CameraInfo& right = of_right->second;
  std::optional<StereoCalibration> found = ros_calibration(left, right, names.are_rectified());
  if (const std::optional<Pose> apart = bag.image_from_image(names.right, names.left);
      !found && apart && !apart->translation().isZero())
    found = {{left.raw, left.lens}, {right.raw, right.lens}, *apart};
  if (found) found->source = of_left->first + " and " + of_right->first;
  return found;
}

}  // namespace

bool read_stereo_topics(const BagIndex& bag, const fs::path& path, const DatasetOptions& options,
                        Dataset& dataset) {
  std::vector<Candidate> lefts;
  std::set<std::string> paired;
  for (const auto& [name, topic] : bag.images) {
    const std::optional<std::string> right = right_name_for(name);
    if (!right || !bag.images.contains(*right) ||
        has_word(fs::path(name).parent_path().filename() / fs::path(name).filename(), {"depth"}))
      continue;
    if (topic.could_be_depth != bag.images.at(*right).could_be_depth) continue;
    paired.insert({name, *right});
    // Rectified before raw, colour before grey, lossless before compressed.
    const int score = (StereoNames{name}.are_rectified() ? 4 : 0) +
                      (topic.encoding.starts_with("mono") ? 0 : 2) + (topic.compressed ? 0 : 1);
    lefts.push_back({name, score});
  }
  const auto is_depth = [&](const auto& entry) {
    return entry.second.could_be_depth && !paired.contains(entry.first);
  };
  if (!options.depth().empty() || std::ranges::any_of(bag.images, is_depth)) return false;
  const int chosen = lefts.empty() ? -1 : choose_candidate(lefts, options.colour, dataset.folder);
  if (chosen < 0) return false;
  const StereoNames names{lefts[chosen].name, right_name_for(lefts[chosen].name).value()};
  const fs::path folder = fs::is_directory(path) ? path : fs::absolute(path).parent_path();
  StereoCalibration calibration =
      choose_stereo_calibration(calibration_of_topics(bag, names), {folder}, names, options, dataset);
  set_stereo(calibration, one_per_time(bag.images.at(names.left).images),
             one_per_time(bag.images.at(names.right).images), dataset);
  dataset.containers.streams = names.left + ' ' + names.right;
  read_imu_topics(bag, names.left, dataset);
  return true;
}

}  // namespace reconstruct
