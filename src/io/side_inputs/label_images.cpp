#include "io/side_inputs/label_images.h"

#include <opencv2/core.hpp>
#include <set>
#include <sstream>

#include "core/opencv_view.h"
#include "io/byte_reader.h"
#include "io/images/codecs.h"
#include "io/recordings/listing/listing.h"
#include "io/recordings/masks.h"
#include "io/text.h"

namespace reconstruct {
namespace {

constexpr size_t kMostClasses = 1000;  // In one image.
constexpr int kLargestLabel = 0xFFFFFF;

/// One channel, or three if they differ.
std::vector<cv::Mat> label_channels(const fs::path& file) {
  const std::string bytes = read_file(file);
  if (bytes.starts_with("\xFF\xD8"))
    reject_file(file, "is a JPEG, which blurs one class into another; save labels as PNG");
  std::vector<cv::Mat> channels;
  cv::split(naming(file,
                   [&] {
                     return bytes.starts_with("\x89PNG") ? decode_png_numbers(bytes)
                                                         : decode_image_bytes(bytes);
                   }),
            channels);
  const bool is_grey = channels.size() < 3 ||
                       cv::countNonZero((channels[0] != channels[1]) | (channels[0] != channels[2])) == 0;
  if (channels.size() > 1 && channels[0].depth() != CV_8U)
    reject_file(file, "has {} values for each pixel, not one class", channels.size());
  channels.resize(is_grey ? 1 : 3);
  return channels;
}

/// A name on each line, perhaps after its label. Lines without one count from 0.
std::map<int, std::string> read_class_names(const fs::path& file) {
  std::istringstream text(read_text(file));
  if (!is_utf8(text.str())) reject_file(file, "has letters in another encoding; save the file as UTF-8");
  std::map<int, std::string> names;
  for (std::string line; std::getline(text, line);) {
    std::string_view name = trimmed(line);
    if (name.empty() || name.starts_with('#')) continue;
    const size_t end = name.find_first_of(" \t:,;");
    const std::optional<double> number =
        end == std::string::npos ? std::nullopt : parse_number(name.substr(0, end));
    if (number && !(std::abs(*number) <= kLargestLabel && *number == std::round(*number)))
      reject_file(file, "'{:.80}' does not start with a label", line);
    if (number) name.remove_prefix(std::min(name.find_first_not_of(" \t:,;", end), name.size()));
    if (!names.emplace(number.value_or(names.size()), name).second)
      reject_file(file, "'{:.80}' repeats a label", line);
  }
  std::erase_if(names, [](const auto& entry) { return entry.first < 0; });
  return names;
}

}  // namespace

std::string LabelImages::name_of(int label) const {
  if (names.contains(label)) return names.at(label);
  return are_colours ? fmt::format("#{:06x}", label) : std::to_string(label);
}

LabelImages list_label_images(const fs::path& folder, const Dataset& dataset,
                              const Eigen::Vector2i& colour_size) {
  if (std::error_code error; !fs::is_directory(folder, error))
    reject_file(folder, "no such folder of label images");
  std::vector<fs::path> images = entries_of(folder);
  std::erase_if(images, [](const fs::path& file) { return !is_image_name(file.filename()); });
  if (images.empty()) reject_file(folder, "holds no label images, such as PNG");
  LabelImages labels{images_by_frame(images, dataset)};
  const auto first_found = [&] { return std::ranges::find_if_not(labels.files, &fs::path::empty); };
  if (first_found() == labels.files.end()) {
    const StampedFiles stamped = list_images(folder);
    for (size_t i = 0; const int partner : match_times(times_of(dataset.frames), times_of(stamped)))
      labels.files[i++] = partner < 0 ? fs::path() : stamped[partner].path;
  }
  if (first_found() == labels.files.end()) {
    reject_file(folder,
                "none of its {} images is named, numbered or stamped like a frame: the first is {}, and the "
                "first frame {}",
                images.size(), images.front().filename().string(),
                dataset.frames.front().colour.filename().string());
  }
  read_label_image(*first_found(), colour_size);
  labels.are_colours = label_channels(*first_found()).size() == 3;
  if (labels.are_colours)
    labels.warnings.push_back(
        fmt::format("the images in {} are coloured, so each colour is taken as a class", folder.string()));
  if (const fs::path names = find_entry(folder, {"classes.txt"}); !names.empty()) {
    if (labels.are_colours)
      reject_file(names, "names numbers, but the images hold colours; save them as grey or with a palette");
    labels.names = read_class_names(names);
  }
  return labels;
}

Image<int32_t> read_label_image(const fs::path& file, const Eigen::Vector2i& colour_size) {
  const std::vector<cv::Mat> channels = label_channels(file);
  const cv::Mat& first = channels.front();
  check_same_shape(file, first, colour_size.x(), colour_size.y(), "colour");
  cv::Mat1d values(first.size(), 0.0);
  for (const cv::Mat& channel : channels) values = 256 * values + cv::Mat1d(channel);
  if (channels.size() == 1 && first.depth() == CV_8U) values.setTo(-1, values == UINT8_MAX);
  if (first.depth() == CV_16U) values.setTo(-1, values == UINT16_MAX);

  Image<int32_t> labels(first.cols, first.rows);
  std::set<int32_t> classes;
  for (size_t i = 0; const double value : values) {
    if (!(value <= kLargestLabel) || value != std::floor(value))
      reject_file(file, "holds {}, which is no label", value);
    labels.pixels[i] = static_cast<int32_t>(std::max(value, -1.0));
    if (i == 0 || labels.pixels[i] != labels.pixels[i - 1]) classes.insert(labels.pixels[i]);
    if (classes.size() > kMostClasses)
      reject_file(file, "has more than {} different values, so they are no classes", kMostClasses);
    ++i;
  }
  return labels;
}

}  // namespace reconstruct
