#include "sensor/frames.h"

#include "core/cache.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

template <class Result, class... Arguments>
std::function<Result(int, Arguments...)> by_recording(
    const Frames& joined, const std::vector<std::function<Result(int, Arguments...)>>& functions) {
  std::vector<int> firsts(functions.size());
  for (size_t i = 0; i < firsts.size(); ++i) firsts[i] = joined.first_of(i);
  return [functions, firsts](int position, Arguments... arguments) {
    const size_t i = std::ranges::upper_bound(firsts, position) - firsts.begin() - 1;
    return functions[i] ? functions[i](position - firsts[i], arguments...) : Result();
  };
}

}  // namespace

Frames::Frames(const Sensor& sensor, int count, Loader load)
    : sensor(sensor), timeline(Timeline::numbered(count)), load(std::move(load)) {
  for (int frame = 0; frame < count; ++frame) info.push_back({frame, sensor.scene_depth});
}

std::vector<int> Frames::with_colour() const {
  std::vector<int> frames;
  for (int frame = 0; frame < count(); ++frame) {
    if (has_colour(frame)) frames.push_back(frame);
  }
  return frames;
}

Frames Frames::joined(std::vector<Frames> recordings) {
  if (recordings.size() == 1) return std::move(recordings.front());
  Frames all;
  all.parts = std::move(recordings);
  std::vector<double> stamps;
  std::vector<float> depths;
  std::vector<Loader> loads;
  std::vector<Loader> uncorrected_loads;
  std::vector<decltype(photograph_rays)> rays;
  for (const Frames& part : all.parts) {
    if (part.sensor.camera.pixels() > all.sensor.camera.pixels()) all.sensor.camera = part.sensor.camera;
    for (int frame = 0; frame < part.count(); ++frame) {
      all.info.push_back(part.info[frame]);
      stamps.push_back(part.stamp(frame));
      depths.push_back(part.depth_near(frame));
    }
    loads.push_back(part.load);
    uncorrected_loads.push_back(part.load_uncorrected ? part.load_uncorrected : part.load);
    rays.push_back(part.photograph_rays);
  }
  all.timeline = Timeline(std::move(stamps));
  all.sensor.scene_depth = median(depths);
  all.load = by_recording(all, loads);
  all.load_uncorrected = by_recording(all, uncorrected_loads);
  all.photograph_rays = by_recording(all, rays);
  return all;
}

int Frames::first_of(int number) const {
  int first = 0;
  for (int i = 0; i < number; ++i) first += recording(i).count();
  return first;
}

int Frames::recording_at(int position) const {
  int number = 0;
  for (; number + 1 < recordings() && position >= parts[number].count(); ++number)
    position -= parts[number].count();
  return number;
}

std::vector<int> Frames::frames_in(int number, const std::vector<int>& some) const {
  std::vector<int> own;
  for (const int frame : some) {
    if (recording_at(frame) == number) own.push_back(frame - first_of(number));
  }
  return own;
}

std::optional<Pose> Frames::device_motion(int reference, int frame) const {
  if (recording_at(reference) != recording_at(frame)) return std::nullopt;
  const Trajectory& own = recording(recording_at(frame)).device_poses;
  const auto pose_of = [&](int position) -> const Pose* {
    const auto found = std::ranges::lower_bound(own, stamp(position), {}, &StampedPose::time);
    return found != own.end() && found->time == stamp(position) ? &found->world_from_camera : nullptr;
  };
  const Pose* from = pose_of(reference);
  const Pose* to = pose_of(frame);
  if (from == nullptr || to == nullptr) return std::nullopt;
  return from->inverse() * *to;
}

Frames Frames::cached(const std::vector<int>& wanted, size_t bytes) const {
  constexpr size_t kBytesPerPixel = 6;
  const std::vector<int> held = spread(wanted, bytes / (kBytesPerPixel * sensor.camera.pixels()));
  const auto cache = std::make_shared<const Cache<Frame>>(
      held.size(), [load = load](int position) { return load(position, WithColour::kNo); });
  Frames kept = *this;
  if (!load_uncorrected) kept.load_uncorrected = load;
  kept.load = [cache, held, load = load](int position, WithColour colour) {
    const bool is_held = colour == WithColour::kNo && std::ranges::binary_search(held, position);
    return is_held ? *(*cache)(position) : load(position, colour);
  };
  return kept;
}

Frames Frames::subset(const std::vector<int>& chosen) const {
  Frames some(sensor, 0, [load = load, chosen](int i, WithColour colour) { return load(chosen[i], colour); });
  some.device_poses = device_poses;
  std::vector<double> stamps;
  for (const int frame : chosen) {
    some.info.push_back(info[frame]);
    stamps.push_back(stamp(frame));
  }
  some.timeline = Timeline(std::move(stamps));
  return some;
}

Trajectory Frames::trajectory(const std::vector<FramePose>& poses, int component) const {
  Trajectory trajectory;
  for (const int i : frames_of_component(poses, component))
    trajectory.push_back({stamp(i), poses[i].world_from_camera});
  return trajectory;
}

}  // namespace reconstruct
