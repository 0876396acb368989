#include "io/recordings/masks.h"

#include <map>
#include <opencv2/core.hpp>

#include "core/error.h"
#include "core/opencv_view.h"
#include "io/images/codecs.h"
#include "io/recordings/listing/frame_numbers.h"
#include "io/recordings/listing/listing.h"

namespace reconstruct {
namespace {

using MaskList = std::vector<fs::path>;  // By frame; empty where there is none.

/// `7.png` and `7.jpg.png` both belong to `7.jpg`.
MaskList masks_by_name(const MaskList& masks, const Dataset& dataset) {
  std::map<fs::path, fs::path> by_stem;
  for (const fs::path& mask : masks) by_stem[mask.stem()] = mask;
  MaskList found(dataset.frames.size());
  for (size_t i = 0; i < found.size(); ++i) {
    const FrameFiles& frame = dataset.frames[i];
    for (const fs::path& name :
         {frame.depth.stem(), frame.depth.filename(), frame.colour.stem(), frame.colour.filename()}) {
      if (const auto mask = by_stem.find(name); mask != by_stem.end()) found[i] = mask->second;
    }
  }
  return found;
}

MaskList masks_by_number(const MaskList& masks, const Dataset& dataset) {
  std::vector<std::string> names;
  for (const fs::path& mask : masks) names.push_back(mask.filename());
  std::map<double, fs::path> by_number;
  for (size_t i = 0; const std::optional<double>& number : frame_numbers(names)) {
    if (number) by_number[*number] = masks[i];
    ++i;
  }
  names.clear();
  for (const FrameFiles& frame : dataset.frames) names.push_back(frame.depth.filename());
  MaskList found;
  for (const std::optional<double>& number : frame_numbers(names))
    found.push_back(number && by_number.contains(*number) ? by_number[*number] : fs::path());
  return found;
}

size_t count_missing(const MaskList& found) { return std::count(found.begin(), found.end(), fs::path()); }

}  // namespace

std::vector<fs::path> images_by_frame(const std::vector<fs::path>& images, const Dataset& dataset) {
  MaskList named = masks_by_name(images, dataset);
  MaskList numbered = masks_by_number(images, dataset);
  return count_missing(numbered) < count_missing(named) ? numbered : named;
}

void assign_masks(const fs::path& path, Dataset& dataset) {
  if (std::error_code error; !fs::exists(path, error)) reject_file(path, "no such folder of masks");
  MaskList masks = fs::is_directory(path) ? entries_of(path) : MaskList{path};
  std::erase_if(masks, [](const fs::path& file) { return !is_image_name(file.filename()); });
  if (masks.empty()) reject_file(path, "holds no masks: they are images, such as PNG");

  const size_t count = dataset.frames.size();
  MaskList found = images_by_frame(masks, dataset);
  if (masks.size() == 1) {
    found.assign(count, masks.front());
    if (fs::is_directory(path) && count > 1)
      dataset.warnings.push_back(
          fmt::format("{} is the only mask, and is used for every frame", masks.front().string()));
  } else if (const StampedFiles ordered = list_images(path);
             count_missing(found) > 0 && ordered.size() == count) {
    for (size_t i = 0; i < count; ++i) found[i] = ordered[i].path;
    dataset.warnings.push_back(
        fmt::format("the masks in {} are not named like the frames, and are taken in order", path.string()));
  }
  if (count_missing(found) == count) {
    reject_file(path,
                "none of its {} masks is named or numbered like one of the {} frames: the first mask is {}, "
                "the first frame {}",
                masks.size(), count, masks.front().filename().string(),
                dataset.frames.front().depth.filename().string());
  }
  for (size_t i = 0; i < count; ++i) {
    FrameFiles& frame = dataset.frames[i];
    frame.mask = found[i];
    if (frame.mask.empty() && frame.problem.empty())
      frame.problem = fmt::format("{}: has no mask in {}", frame.depth.string(), path.string());
  }
}

void check_same_shape(const fs::path& file, const cv::Mat& image, int width, int height,
                      std::string_view kind) {
  constexpr double kSameShape = 0.05;
  if (std::abs(std::log(1.0 * image.cols / image.rows * height / width)) > kSameShape)
    reject_file(file, "is {}x{}, which is not the shape of the {}x{} {} image", image.cols, image.rows, width,
                height, kind);
}

Image<uint8_t> read_mask(const fs::path& file, int width, int height) {
  const cv::Mat image = decode_image(file);
  check_same_shape(file, image, width, height, "depth");
  std::vector<cv::Mat> channels;
  cv::split(image, channels);
  if (channels.size() % 2 == 0) {
    const cv::Mat opacity = channels.back();
    channels.pop_back();
    if (cv::countNonZero(opacity) < static_cast<int>(opacity.total())) channels = {opacity};
  }
  // JPEG leaves faint ripples in the black.
  const double black = file_starts_with(file, "\xFF\xD8") ? cv::norm(image, cv::NORM_INF) / 2 : 0;
  Image<uint8_t> mask(image.cols, image.rows);
  for (const cv::Mat& channel : channels) as_mat(mask).setTo(255, channel > black);
  return mask;
}

}  // namespace reconstruct
