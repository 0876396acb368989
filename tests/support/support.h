#pragma once

#include <gtest/gtest.h>

#include <random>

#include "fusion/surfel_map.h"
#include "io/file.h"
#include "reconstruct/error.h"
#include "registration/view.h"
#include "tools/synth/synthetic_recording.h"

namespace reconstruct::test {

/// A folder that is removed with everything in it.
class TempFolder {
 public:
  TempFolder();
  ~TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;

  fs::path operator/(const fs::path& name) const { return path_ / name; }
  const fs::path& path() const { return path_; }

  /// Creates a file, and the folders above it.
  fs::path write(const fs::path& name, std::string_view content) const;

 private:
  fs::path path_;
};

/// A generated recording, preprocessed in memory.
struct Generated {
  explicit Generated(const SynthOptions& options);

  Frame frame(int index) const;

  View view(int index) const { return {build_pyramid(frame(index), sensor), 10000}; }
  PosedFrame posed(int index) const;
  /// The surfels of `count` frames, `step` apart, in the world frame.
  Cloud surface(int first, int count, int step = 1) const;
  Pose target_from_source(int target, int source) const;

  SyntheticRecording recording;
  Sensor sensor;
};

inline std::vector<RecordedFrame> frames_of(const SyntheticRecording& take) {
  std::vector<RecordedFrame> frames(take.size());
  for (int i = 0; i < take.size(); ++i) frames[i] = take.frame(i);
  return frames;
}

/// Each component is uniform within ± its bound.
Pose random_pose(std::mt19937& random, double translation, double rotation);

/// Whether two poses put points 1 m away within `tolerance` of each other.
testing::AssertionResult poses_near(const Pose& a, const Pose& b, double tolerance);

/// On any back end, margins included. A value on a threshold may fall either way, so a few pixels may differ.
testing::AssertionResult planes_near(const Plane& a, const Plane& b);

testing::AssertionResult contains(const std::string& text, std::string_view part);

/// Whether `action` throws an InputError whose message holds `part`.
testing::AssertionResult rejects(const std::function<void()>& action, std::string_view part);

}  // namespace reconstruct::test
