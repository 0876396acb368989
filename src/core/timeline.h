#pragma once

#include <chrono>
#include <vector>

namespace reconstruct {

using Seconds = std::chrono::duration<double>;

/// When the frames of one recording were taken. Its stamps are seconds where the recorder had a clock, and
/// otherwise the numbers in the names of the files. A stamp only identifies a frame in files and messages;
/// whatever is compared with a duration comes from between() or period().
class Timeline {
 public:
  enum class Unit { kSeconds, kFrameNumbers };

  /// Frames that have only numbers are taken to follow each other at the usual rate of a depth camera.
  static constexpr Seconds kUsualPeriod{1.0 / 30};

  /// The stamps ascend. No clock gives whole seconds throughout, so such stamps are frame numbers.
  explicit Timeline(std::vector<double> stamps = {});

  /// The frames 0 to `count` − 1.
  static Timeline numbered(int count);

  Unit unit() const { return unit_; }
  const std::vector<double>& stamps() const { return stamps_; }
  double stamp(int frame) const { return stamps_[frame]; }

  /// The median difference between consecutive stamps, in their own unit; 1 for a single frame.
  double step() const { return step_; }

  /// The usual time from one frame to the next.
  Seconds period() const { return unit_ == Unit::kSeconds ? Seconds(step_) : kUsualPeriod; }

  /// The time from one frame to another in frame periods, which means the same in either unit.
  double periods_between(int earlier, int later) const { return (stamps_[later] - stamps_[earlier]) / step_; }

  Seconds between(int earlier, int later) const { return periods_between(earlier, later) * period(); }

 private:
  std::vector<double> stamps_;
  Unit unit_;
  double step_;
};

}  // namespace reconstruct
