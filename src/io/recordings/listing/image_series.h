#pragma once

#include "io/containers/video.h"
#include "io/recordings/listing/listing.h"

namespace reconstruct {

/// Files of one folder whose names differ only in their numbers, and what one of them turned out to hold.
struct ImageSeries {
  enum class Content { kDepth, kColour, kGrey };

  std::string label;  ///< Its path in the dataset, with # for each number: "scan/depth_#.png".
  Content content = Content::kGrey;
  StampedFiles files;
};

/// Every series of images in a folder, and up to two levels below it.
std::vector<ImageSeries> survey_images(const fs::path& folder);

/// The series that `dataset.depth` names, or else the likeliest. Null without any; throws InputError, with a
/// list, when several are as likely.
const ImageSeries* choose_depth(const std::vector<ImageSeries>& all, const DatasetOptions& options,
                                const fs::path& folder);
const ImageSeries* choose_colour(const std::vector<ImageSeries>& all, const ImageSeries& depth,
                                 const DatasetOptions& options, const fs::path& folder);

/// The images in whichever of the usual colour folders exists; else those that a survey finds; else the
/// frames of a video, numbered from 0.
StampedFiles find_colour_images(const fs::path& folder, const DatasetOptions& options, Dataset& dataset);

void report_lost_frames(const VideoTrack& track, const fs::path& file, Dataset& dataset);

/// The frames of a video, numbered from 0. A video that cannot be read gives a warning, and none.
StampedFiles video_frames(const fs::path& file, Dataset& dataset);

}  // namespace reconstruct
