#include "io/recordings/listing/image_series.h"

#include <map>

#include "core/statistics.h"
#include "io/containers/video.h"
#include "io/images/codecs.h"
#include "io/recordings/listing/choice.h"
#include "io/recordings/listing/frame_numbers.h"

namespace reconstruct {
namespace {

using Content = ImageSeries::Content;

std::optional<Content> content_of(const StampedFiles& files) {
  for (const StampedFile& file : spread(files, 3)) {
    try {
      const cv::Mat image = decode_image(file.path);
      return image.channels() > 2     ? Content::kColour
             : image.depth() == CV_8U ? Content::kGrey
                                      : Content::kDepth;
    } catch (const InputError&) {
      continue;
    }
  }
  return std::nullopt;
}

void survey_folder(const fs::path& root, const fs::path& inner, int levels, std::vector<ImageSeries>& all) {
  constexpr size_t kMaxSeries = 200;
  std::map<std::string, std::vector<std::string>> by_pattern;
  for (const fs::path& entry : entries_of(root / inner)) {
    const std::string name = entry.filename();
    std::error_code error;
    if (is_image_name(name)) {
      by_pattern[lower_case(name_pattern(name))].push_back(name);
    } else if (levels > 0 && fs::is_directory(entry, error)) {
      survey_folder(root, inner / name, levels - 1, all);
    }
  }
  for (const auto& [pattern, names] : by_pattern) {
    StampedFiles files = stamped(inner.empty() ? root : root / inner, names);
    if (all.size() >= kMaxSeries) return;
    if (const std::optional<Content> content = content_of(files))
      all.push_back({inner / pattern, *content, std::move(files)});
  }
}

/// Whether a series is too short to be the recording, such as a few stray images or a copy of one.
bool is_stray(const ImageSeries& series, size_t longest) { return 10 * series.files.size() <= longest; }

template <class Score>
const ImageSeries* choose_series(const std::vector<ImageSeries>& all, bool depth,
                                 const Setting<std::string>& option, const fs::path& folder,
                                 const Score& score) {
  std::vector<const ImageSeries*> fitting;
  size_t longest = 0;
  for (const ImageSeries& series : all) {
    if ((series.content == Content::kDepth) != depth) continue;
    fitting.push_back(&series);
    longest = std::max(longest, series.files.size());
  }
  std::vector<Candidate> candidates;
  for (const ImageSeries* series : fitting)
    candidates.push_back(
        {series->label, is_stray(*series, longest) ? -1 : score(*series, lower_case(series->label))});
  const int chosen = choose_candidate(candidates, option, folder);
  return chosen < 0 ? nullptr : fitting[chosen];
}

}  // namespace

std::vector<ImageSeries> survey_images(const fs::path& folder) {
  std::vector<ImageSeries> all;
  survey_folder(folder, {}, 2, all);
  return all;
}

const ImageSeries* choose_depth(const std::vector<ImageSeries>& all, const DatasetOptions& options,
                                const fs::path& folder) {
  return choose_series(all, true, options.depth, folder, [](const ImageSeries&, const std::string& label) {
    if (names_infrared(label) || contains_any(label, {"label", "mask", "seg", "instance", "conf", "disp"}))
      return -1;
    return (contains_any(label, {"depth"}) ? 4 : 0) + (contains_any(label, {"align", "regist"}) ? 2 : 0) +
           (label.ends_with(".png") ? 1 : 0);
  });
}

const ImageSeries* choose_colour(const std::vector<ImageSeries>& all, const ImageSeries& depth,
                                 const DatasetOptions& options, const fs::path& folder) {
  return choose_series(
      all, false, options.colour, folder, [&](const ImageSeries& series, const std::string& label) {
        const bool shows_depth = contains_any(label, {"depth"}) && !contains_any(label, {"to_depth"});
        if (shows_depth || is_stray(series, depth.files.size()) ||
            contains_any(label, {"thumb", "mask", "label", "seg", "normal", "conf", "preview", "instance"}))
          return -1;
        return (series.content == Content::kColour ? 8 : 0) + (contains_any(label, {"rgb", "colo"}) ? 4 : 0) +
               (names_infrared(label) ? 0 : 2) +
               shared_words(fs::path(label).parent_path(), fs::path(depth.label).parent_path());
      });
}

void report_lost_frames(const VideoTrack& track, const fs::path& file, Dataset& dataset) {
  if (!track.lost_before.empty() && track.lost_before.back() > 0)
    dataset.losses.push_back(
        fmt::format("{} is damaged, and about {} frames are lost", file.string(), track.lost_before.back()));
}

StampedFiles video_frames(const fs::path& file, Dataset& dataset) {
  StampedFiles frames;
  try {
    const std::shared_ptr<VideoTrack> video = VideoTrack::open(file);
    if (!video) reject_file(file, "has no video track");
    for (size_t i = 0; i < video->times.size(); ++i)
      frames.push_back({static_cast<double>(i + video->lost_before[i]), file / fmt::format("{:06}", i),
                        [video, i] { return video->frame(i); }});
    if (video->cut_short)
      dataset.warnings.push_back(
          fmt::format("{} is cut short; its first {} frames are used", file.string(), frames.size()));
    report_lost_frames(*video, file, dataset);
    dataset.containers.files.push_back(file);
  } catch (const InputError& error) {
    dataset.warnings.push_back(fmt::format("{}; going on without colour", error.what()));
  }
  return frames;
}

StampedFiles find_colour_images(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  if (options.colour().empty()) {
    StampedFiles usual = list_images(find_entry(folder, {"rgb", "color", "colour", "images", "image"}));
    if (!usual.empty()) return usual;
  }
  const std::vector<ImageSeries> all = survey_images(folder);
  if (const ImageSeries* colour =
          choose_colour(all, {"depth/", Content::kDepth, list_depth_folder(folder)}, options, folder))
    return colour->files;
  const fs::path video =
      find_entry(folder, {"rgb.mp4", "color.mp4", "rgb.mov", "rgb.mkv", "rgb.avi", "color.avi"});
  return video.empty() || options.colour() == "none" ? StampedFiles() : video_frames(video, dataset);
}

}  // namespace reconstruct
