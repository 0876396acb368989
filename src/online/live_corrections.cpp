#include "online/live_corrections.h"

#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// Enough for a fit, and for the witnesses of a mover at 60 Hz.
constexpr size_t kRecentFrames = 64;
constexpr size_t kFirstFit = 16;  // frames: the fewest that give a fit enough pairs
static_assert(kRecentFrames > size_t{2} * kFurthestWitness);

/// A lag of whole frames cannot be undone by pairing with a frame that has not come yet.
Terms without_frame_offset(Terms terms) {
  terms[kernels::kLag] += std::exchange(terms[kernels::kColourFrameOffset], 0);
  return terms;
}

SensorPrior prior_of_timing(SensorKind kind) {
  SensorPrior prior = physical_prior({}, kind);
  for (int term = 0; term < kernels::kTermCount; ++term) {
    if (term < kernels::kLag || term > kernels::kDepthAcross) prior.sigma[term] = 0;
  }
  return prior;
}

}  // namespace

LiveCorrections::LiveCorrections(const Sensor& sensor, CalibrationOptions options, AlignmentOptions alignment,
                                 KnownSensor known, const ThreadBudget& budget)
    : sensor_(sensor),
      options_(std::move(options)),
      alignment_(std::move(alignment)),
      known_(std::move(known)),
      next_fit_(options_.sensor() && !known_ ? kFirstFit : std::numeric_limits<size_t>::max()),
      fitting_(budget) {}

Frame LiveCorrections::apply(const LiveFrame& frame) {
  if (!options_.sensor() && !options_.movers() && !known_) return frame.images;
  if (count_++ == 0) sensor_.scene_depth = frame.median_depth;
  tracks_itself_ = frame.device_pose.has_value();
  const Pyramid pyramid = rough_pyramid(frame.images);
  if (recent_.size() == kRecentFrames) recent_.pop_front();
  recent_.push_back({{}, frame.time, frame.depth_delay, std::make_shared<const CoarseFrame>(pyramid)});
  follow(pyramid, whole_);

  Frame images = frame.images;
  // Only colour tells what moves from a shiny or dark surface whose depth is wrong.
  if (options_.movers()) {
    follow(pyramid, background_);
    background_.last.emplace(rough_pyramid(background_of(images)), kProbeSamples);
    if (images.has_colour()) images = without_movers(std::move(images), recent_frames().timeline.period());
  }
  whole_.last.emplace(mask_.mask.empty() ? pyramid : rough_pyramid(images), kProbeSamples);
  if (count_ + kRecentFrames > next_fit_)
    recent_.back().images =
        std::make_shared<const Frame>(Frame{images.inverse_depth, images.grey, {}, images.unseen});

  const Frames frames = recent_frames();
  if (count_ == next_fit_) fit_timing(frames);
  std::unique_lock lock(mutex_);
  // The frame period, which is the terms' unit, is known roughly from the second frame on.
  if (known_ && (count_ <= 2 || count_ == kRecentFrames / 2)) terms_ = without_frame_offset(known_(frames));
  const Terms terms = terms_;
  lock.unlock();
  if (terms == Terms{}) return images;
  const float gain = Corrections{.terms = terms, .is_stereo = options_.stereo()}.depth_gain();
  return warped(images, CameraMotion(frames, whole_.poses).optics(terms, frames.count() - 1, gain), sensor_);
}

Frames LiveCorrections::recent_frames() const {
  Frames frames(sensor_, recent_.size());
  std::vector<double> stamps;
  for (size_t i = 0; i < recent_.size(); ++i) {
    stamps.push_back(recent_[i].time);
    frames.info[i].depth_delay = recent_[i].depth_delay;
    frames.info[i].has_colour = recent_[i].coarse->images.has_colour;
  }
  frames.timeline = Timeline(std::move(stamps));
  return frames;
}

Pyramid LiveCorrections::rough_pyramid(const Frame& frame) const {
  Pyramid pyramid = build_pyramid(frame, sensor_);
  while (pyramid.size() > 2 && pyramid.front().depth.camera.pixels() > kProbePixels)
    pyramid.erase(pyramid.begin());
  return pyramid;
}

void LiveCorrections::follow(const Pyramid& pyramid, RoughPath& path) const {
  if (path.poses.size() == kRecentFrames) path.poses.erase(path.poses.begin());
  FramePose pose{static_cast<int>(count_)};
  const Pose guess = std::exchange(path.step, Pose::Identity());
  if (path.last) {
    if (const Alignment found = align(*path.last, pyramid, guess, alignment_); found.credible()) {
      path.step = found.world_from_target;
      pose = {path.poses.back().component, orthonormalised(path.poses.back().world_from_camera * path.step)};
    }
  }
  path.poses.push_back(pose);
}

Frame LiveCorrections::without_movers(Frame frame, Seconds period) {
  const int last = recent_.size() - 1;
  const CoarseFrames coarse = [&](int i) { return recent_[i].coarse; };
  const MaskState before =
      std::exchange(mask_, {moving_in(last, coarse, {whole_.poses, background_.poses}, period)});
  if (!before.mask.empty()) carry_on(*coarse(last - 1), before, *coarse(last), period, mask_);
  return mask_.mask.empty() ? frame : without(std::move(frame), mask_.mask);
}

/// The fits grow rarer: a sensor does not change, but the first seconds may have too little motion.
void LiveCorrections::fit_timing(const Frames& frames) {
  next_fit_ += next_fit_ / 2;
  Frames loaded = frames;
  loaded.load = [held = recent_](int i, WithColour) { return *held[i].images; };
  const SensorKind kind = options_.stereo() ? SensorKind::kStereo
                          : tracks_itself_  ? SensorKind::kSelfTracking
                                            : SensorKind::kDepthCamera;
  fitting_.post([this, loaded, path = whole_.poses, kind] {
    const SensorFit fit =
        fit_sensor(loaded, path, prior_of_timing(kind), {}, alignment_.photometric_weight());
    const std::lock_guard lock(mutex_);
    if (!fit.fitted.empty()) terms_ = fit.terms;
  });
}

}  // namespace reconstruct
