#pragma once

#include <functional>
#include <memory>
#include <opencv2/core/mat.hpp>
#include <vector>

#include "io/file.h"

namespace reconstruct {

/// One video track of a file. Any thread may ask for any frame, and frames in order come quickest.
class VideoTrack {
 public:
  /// The track with this title, or with an empty one, the first; null when there is none. Throws InputError
  /// when the file is no video.
  static std::shared_ptr<VideoTrack> open(const fs::path& file, const std::string& title = "");

  virtual ~VideoTrack() = default;

  /// RGB, or for a track of 16-bit grey, that. Throws InputError with the cause alone.
  virtual cv::Mat frame(size_t index) = 0;

  int width = 0;
  int height = 0;
  std::vector<double> times;     ///< Of its frames, s.
  std::vector<int> lost_before;  ///< For each frame, how many were in damaged stretches before it.
  bool cut_short = false;        ///< The file was never closed, or has lost its end.
};

/// Calls `visit` with the time and the bytes of each packet of the track with this title, if there is one.
void for_each_packet(const fs::path& file, const std::string& title,
                     const std::function<void(double time, std::string_view bytes)>& visit);

/// A file that is attached to a Matroska video; empty when there is none.
std::string video_attachment(const fs::path& file, const std::string& name);

}  // namespace reconstruct
