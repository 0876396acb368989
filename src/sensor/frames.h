#pragma once

#include <functional>

#include "core/timeline.h"
#include "core/trajectory.h"
#include "sensor/frame.h"

namespace reconstruct {

/// For a point in a frame's camera, the ray (x/z, y/z) at which its recorded photograph shows it.
using PhotographRays = std::function<Eigen::Vector2f(const Eigen::Vector3f&)>;

/// What is known of a frame without loading its images.
struct FrameInfo {
  int position = 0;        ///< Among the recording's frames, of which preprocessing may have skipped some.
  float scene_depth = 0;   ///< The median depth of the frames around it, m.
  float depth_delay = 0;   ///< The stamp of its depth image minus its own.
  bool has_colour = true;  ///< As Frame::has_colour() of the loaded frame.
};

/// A preprocessed recording, or several one after another. Images are loaded when they are asked for.
struct Frames {
  using Loader = std::function<Frame(int frame, WithColour)>;

  Frames() = default;
  /// Frames that are numbered from 0 and share the sensor's scene depth.
  Frames(const Sensor& sensor, int count, Loader load = {});

  Sensor sensor;
  std::vector<FrameInfo> info;
  Timeline timeline;
  Trajectory device_poses;  ///< From the recorder's own tracker, with the frames' stamps.

  Loader load;  ///< Any thread may call it.
  /// These two are set where `load` corrects the sensor's errors, which resamples the images.
  Loader load_uncorrected;
  std::function<PhotographRays(int frame)> photograph_rays;

  /// The recordings, where there are several. Of the whole, `timeline` then gives only the stamps, and
  /// `sensor` only the scale and the largest image. Each frame's own is sensor_at().
  std::vector<Frames> parts;

  int count() const { return info.size(); }
  double stamp(int frame) const { return timeline.stamp(frame); }
  float depth_near(int frame) const { return info[frame].scene_depth; }
  bool has_colour(int frame) const { return info[frame].has_colour; }
  bool has_any_colour() const { return std::ranges::any_of(info, &FrameInfo::has_colour); }
  /// The frames that have colour, in ascending order.
  std::vector<int> with_colour() const;

  /// Puts recordings one after another. A single one is returned as it is.
  static Frames joined(std::vector<Frames> recordings);

  int recordings() const { return std::max<int>(parts.size(), 1); }
  const Frames& recording(int number) const { return parts.empty() ? *this : parts[number]; }
  /// The frame at which a recording starts.
  int first_of(int number) const;
  int recording_at(int frame) const;
  const Sensor& sensor_at(int frame) const { return recording(recording_at(frame)).sensor; }

  /// Given a value for every frame, returns those of one recording.
  template <class Value>
  std::vector<Value> share_of(int number, const std::vector<Value>& values) const {
    return {values.begin() + first_of(number), values.begin() + first_of(number) + recording(number).count()};
  }

  /// Those of some frames that belong to one recording, numbered within it.
  std::vector<int> frames_in(int number, const std::vector<int>& some) const;

  /// reference_from_frame as the recorder's own tracker measured it.
  std::optional<Pose> device_motion(int reference, int frame) const;

  /// The stamped poses of one component.
  Trajectory trajectory(const std::vector<FramePose>& poses, int component = 0) const;

  /// The same frames, of which as many of the `wanted` stay in memory, without their colour, as fit in about
  /// `bytes`. Those are read in turn, again and again, so keeping the most recent ones would never help.
  Frames cached(const std::vector<int>& wanted, size_t bytes) const;

  /// Some of the frames, in ascending order, as a recording of their own.
  Frames subset(const std::vector<int>& chosen) const;
};

}  // namespace reconstruct
