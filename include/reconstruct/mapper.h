#pragma once

#include <filesystem>
#include <memory>

#include "reconstruct/reconstruction.h"

namespace reconstruct {

struct LivePose {
  Matrix4 world_from_camera = kIdentity;  ///< Of the same camera as a CameraPose.
  /// The coordinate frame that the pose is in; 0 is that of the first camera. After tracking was lost, a new
  /// segment starts at the last pose, and lasts until the place is recognised.
  int segment = 0;
};

struct MapperLimits {
  int threads =
      0;  ///< Busy at once, the caller's included; 0 sets no limit. With 1, add() does all the work.
  double memory = 0;  ///< GB; 0 takes a quarter of the machine's. A map that outgrows it is thinned.
};

/// Takes one frame at a time and returns its pose, never looking ahead. Threads of its own fuse the surfels
/// and close loops meanwhile. Any thread may call, and reading does not hold add() up. It prints nothing.
class Mapper {
 public:
  /// With `output`, the frames are kept in that folder, and run() on it makes the final model. Throws
  /// InputError.
  explicit Mapper(const Rig& rig, const Options& options = {}, const std::filesystem::path& output = {},
                  const MapperLimits& limits = {});
  /// Calls finish(), and ignores any failure. Call that yourself to learn of one.
  ~Mapper();
  Mapper(const Mapper&) = delete;
  Mapper& operator=(const Mapper&) = delete;

  /// Nothing while tracking is lost. Throws InputError for a faulty frame, and can go on with the next.
  std::optional<LivePose> add(RecordedFrame frame);

  /// The poses so far with every correction, for the segment of the latest frame. After finish(), they are
  /// those of the largest segment.
  std::vector<CameraPose> poses() const;
  std::vector<Surfel> surfels() const;

  /// Waits for the threads, writes the results and lets go of the folder. No frame may follow.
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace reconstruct
