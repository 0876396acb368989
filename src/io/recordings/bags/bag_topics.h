#pragma once

#include "io/recordings/bags/bag_index.h"

namespace reconstruct {

/// The topics that the options name, or else the likeliest by type and name. Both throw InputError, with a
/// list, when several are as likely. There may be no colour topic; then its name is empty.
std::string choose_depth_topic(const BagIndex& bag, const DatasetOptions& options, const fs::path& path);
std::string choose_colour_topic(const BagIndex& bag, const std::string& depth, const DatasetOptions& options,
                                const fs::path& path);

/// Reads the bag at `path` as a stereo recording, if it has a pair of cameras and no topic of depth.
bool read_stereo_topics(const BagIndex& bag, const fs::path& path, const DatasetOptions& options,
                        Dataset& dataset);

/// Gives a dataset that has its frames the bag's IMU, if it has one, placed beside the camera of `images`.
void read_imu_topics(const BagIndex& bag, const std::string& images, Dataset& dataset);

/// The camera that belongs to a topic of images, and the topic that states it.
std::optional<std::pair<std::string, CameraInfo>> camera_of_images(const BagIndex& bag,
                                                                   const std::string& images);

}  // namespace reconstruct
