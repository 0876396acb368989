#include "calibration/hypotheses.h"

#include <atomic>

#include "calibration/depth_symptoms.h"
#include "calibration/fixed_in_view.h"
#include "calibration/probes.h"
#include "core/error.h"
#include "core/log.h"
#include "core/statistics.h"
#include "registration/fit_levels.h"
#include "sensor/photograph.h"

namespace reconstruct {
namespace {

using DepthKind = Interpretation::Depth;
using Mirrored = Interpretation::Mirrored;

/// The frames of the probes as a small recording of their own, in metres and through one pinhole.
class SampledRecording {
 public:
  SampledRecording(const Recording& recording, const PreprocessOptions& options) : options_(options) {
    stretches_ = probe_stretches(recording.frames);
    for (const std::vector<int>& stretch : stretches_)
      positions_.insert(positions_.end(), stretch.begin(), stretch.end());
    sort_and_drop_repeats(positions_);
    options_.max_pixels.assign(kProbePixels);
    options_.filter.assign(false);
    const Rectifier rectifier(recording.rig, options_);
    std::vector<RecordedFrame> frames(positions_.size());
    std::vector<float> depths(frames.size());
    std::vector<Frame> plain(frames.size());
    revisit(recording, positions_, [&](size_t i, RecordedFrame frame) {
      if (frame.depth.width != recording.rig.depth.width || frame.depth.height != recording.rig.depth.height)
        return;
      if (frame.device_pose) has_device_poses_ = true;
      // Every few frames will do, as those of one stretch show much the same.
      if (i % 3 == 0 && has_filled_holes(frame.depth)) ++filled_;
      if (i % 3 == 0 && has_wrapped_range(frame.depth, recording.rig.depth)) ++wrapped_;
      try {
        plain[i] = working_frame(rectifier(std::move(frame)), rectifier.camera(), options_);
        frames[i] = {0, in_metres(plain[i].inverse_depth), plain[i].colour};
        depths[i] = median_depth(plain[i].inverse_depth);
      } catch (const InputError&) {
        return;  // Preprocessing names a bad frame.
      }
    });
    std::erase_if(stretches_, [&](const std::vector<int>& stretch) {
      return std::ranges::any_of(stretch, [&](int position) { return depths[index_of(position)] == 0; });
    });
    std::erase(depths, 0.0F);
    scene_depth_ = median(depths);
    small_ = recording_of({working_camera(rectifier.camera(), options_)}, std::move(frames));
    options_.filter.assign(true);
    std::erase_if(plain, [](const Frame& frame) { return !frame.has_colour(); });
    const SteadyParts steady =
        find_steady_parts({{small_.rig.depth, static_cast<float>(options.depth_noise()), scene_depth_},
                           static_cast<int>(plain.size()),
                           [&](int i, WithColour) { return plain[i]; }});
    steady_ = steady.with_surfaces.masks.empty() ? steady.margin : steady.with_surfaces;
  }

  float scene_depth() const { return scene_depth_; }
  /// A recorder that tracks itself has a calibrated lens.
  bool has_device_poses() const { return has_device_poses_; }

  /// A symptom counts if more than one frame shows it.
  Interpretation with_symptoms(Interpretation interpretation) const {
    interpretation.has_filled_holes = filled_ > 1;
    interpretation.has_wrapped_range = wrapped_ > 1;
    return interpretation;
  }

  Probes probes_under(const Interpretation& interpretation, const Probes& rival = {}) const {
    const Recording read = interpreted(small_, interpretation);
    const Rectifier rectifier(read.rig, options_);
    std::vector<PendingFrame> frames;
    for (const FrameStream next = read.open(); frames.size() < positions_.size();) frames.push_back(next());
    const Sensor sensor{rectifier.camera(), static_cast<float>(options_.depth_noise()), scene_depth_};
    return align_probes(
        stretches_,
        [&](int position) {
          return build_pyramid(
              steady_.removed_from(
                  working_frame(rectifier(frames[index_of(position)]()), sensor.camera, options_), 0),
              sensor);
        },
        rival);
  }

 private:
  static Image<float> in_metres(const Plane& inverse_depth) {
    Image<float> depth(inverse_depth.width(), inverse_depth.height());
    for (int y = 0; y < depth.height; ++y) {
      std::transform(inverse_depth.row(y), inverse_depth.row(y) + depth.width, depth.row(y),
                     [](float inverse) { return inverse > 0 ? 1 / inverse : 0; });
    }
    return depth;
  }

  size_t index_of(int position) const {
    return std::ranges::lower_bound(positions_, position) - positions_.begin();
  }

  PreprocessOptions options_;
  std::vector<std::vector<int>> stretches_;
  std::vector<int> positions_;
  Recording small_;
  float scene_depth_ = 0;
  std::atomic<bool> has_device_poses_ = false;
  std::atomic<int> filled_ = 0;
  std::atomic<int> wrapped_ = 0;
  /// What may be fixed to the camera is left out, or a reading could win by shrinking it.
  Movers steady_;
};

struct Trial {
  Interpretation interpretation;
  Probes probes;
};

/// One way in which a reading may differ from the plain one.
struct Hypothesis {
  const char* name;
  bool is_open;
  std::function<Trial(const Trial& from)> apply;
};

/// Climbs from the given focal length in ever smaller steps, within a factor of two of the stated one. A
/// difference of less than the first step is left to calibration, which has more frames and a whole lens.
Trial best_focal_length(const SampledRecording& sample, const Trial& from) {
  constexpr double kFirstStep = 0.25;  // In octaves.
  constexpr double kLastStep = 0.01;
  Trial best = from;
  const auto climbs = [&](double step) {
    Interpretation next = best.interpretation;
    next.focal_factor *= std::exp2(step);
    Probes probes = sample.probes_under(next);
    if (gain_over(best.probes, probes).mean <= 0) return false;
    best = {next, std::move(probes)};
    return true;
  };
  for (const double step : {-kFirstStep, kFirstStep}) {
    while (climbs(step)) {
      // A fit that keeps getting better has no peak, and so says nothing of the focal length.
      if (std::abs(std::log2(best.interpretation.focal_factor)) > 1 + kFirstStep / 2) return from;
    }
    if (best.interpretation != from.interpretation) break;
  }
  if (!gain_over(from.probes, best.probes).is_clear()) return best;
  for (double step = kFirstStep / 2; step > kLastStep; step /= 2) climbs(step) || climbs(-step);
  return best;
}

std::vector<Hypothesis> hypotheses_for(const SampledRecording& sample, const Rig& rig,
                                       const InterpretationOptions& options) {
  const auto with = [&sample](auto member, auto value) {
    return [&sample, member, value](const Trial& from) {
      Interpretation changed = from.interpretation;
      changed.*member = value;
      return Trial{changed, sample.probes_under(changed)};
    };
  };
  // A rig with a colour camera of its own comes from a recorder that states its cameras in full.
  const bool is_home_made = rig.colours.empty();
  const bool depth_is_open = is_home_made && options.depth_kind() == "auto";
  return {
      {"ray lengths", depth_is_open, with(&Interpretation::depth, DepthKind::kRayLength)},
      {"inverse depth", depth_is_open, with(&Interpretation::depth, DepthKind::kInverse)},
      {"mirrored depth", is_home_made && options.mirrored() == "auto",
       with(&Interpretation::mirrored, Mirrored::kDepth)},
      {"a projector's dots", options.dots() == "auto", with(&Interpretation::has_dots, true)},
      {"another focal length", is_home_made && !sample.has_device_poses() && options.focal_length() == "auto",
       [&sample](const Trial& from) { return best_focal_length(sample, from); }}};
}

Interpretation stated_in(const InterpretationOptions& options, const Rig& rig) {
  Interpretation stated{.has_dots = options.dots() == "remove"};
  if (options.depth_kind() == "ray_length") stated.depth = DepthKind::kRayLength;
  if (options.depth_kind() == "inverse") stated.depth = DepthKind::kInverse;
  if (options.inverse_scale() > 0) stated.pivot = std::sqrt(options.inverse_scale() / rig.depth_scale);
  if (options.mirrored() == "depth") stated.mirrored = Mirrored::kDepth;
  if (options.mirrored() == "colour") stated.mirrored = Mirrored::kColour;
  return stated;
}

}  // namespace

Interpretation choose_interpretation(const Recording& recording, const InterpretationOptions& options,
                                     const PreprocessOptions& preprocess) {
  Interpretation stated = stated_in(options, recording.rig);
  if (!recording.repeatable || !options.leave_any_open()) return stated;
  const SampledRecording sample(recording, preprocess);
  if (sample.scene_depth() == 0) return stated;
  if (options.inverse_scale() == 0) stated.pivot = sample.scene_depth();

  // The hypothesis that gains most is taken, and the rest are tried again on top of it.
  Trial best{stated, sample.probes_under(stated)};
  std::vector<Hypothesis> open = hypotheses_for(sample, recording.rig, options);
  std::erase_if(open, [](const Hypothesis& hypothesis) { return !hypothesis.is_open; });
  while (!open.empty()) {
    std::vector<Trial> trials;
    std::vector<double> gains;
    for (const Hypothesis& hypothesis : open) {
      const Probes& own = trials.emplace_back(hypothesis.apply(best)).probes;
      Gain gain = gain_over(best.probes, own);
      if (gain.is_clear()) gain = gain_over(sample.probes_under(best.interpretation, own), own);
      log::debug("  {}: gains {:.2f} ± {:.2f}", hypothesis.name, gain.mean, gain.error);
      gains.push_back(gain.is_clear() ? gain.mean : 0);
    }
    const auto winner = std::ranges::max_element(gains) - gains.begin();
    if (gains[winner] == 0) break;
    best = std::move(trials[winner]);
    open.erase(open.begin() + winner);
  }
  if (best.interpretation.depth != DepthKind::kInverse) best.interpretation.pivot = 1;
  return sample.with_symptoms(best.interpretation);
}

}  // namespace reconstruct
