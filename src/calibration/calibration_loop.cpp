#include "calibration/calibration_loop.h"

#include "calibration/depth_scales.h"
#include "calibration/fixed_in_view.h"
#include "calibration/noise.h"
#include "calibration/probes.h"
#include "core/log.h"
#include "core/statistics.h"
#include "registration/fit_levels.h"
#include "tracking/colour_check.h"
#include "tracking/device_jumps.h"

namespace reconstruct {
namespace {

/// Sets the lens so that the depth camera stays as `assumed`, whatever view `terms` give it within colour.
/// The images constrain that view far better than either camera.
void keep_depth_camera(const Terms& assumed, Terms& terms) {
  using enum kernels::Term;
  const float scale = 1 + assumed[kFocal];
  terms[kFocal] = scale * (1 + assumed[kZoom]) / (1 + terms[kZoom]) - 1;
  for (const auto& [centre, shift] : {std::pair(kCentreX, kShiftX), {kCentreY, kShiftY}})
    terms[centre] = assumed[centre] + scale * assumed[shift] - (1 + terms[kFocal]) * terms[shift];
}

/// Where pairs of other frames confirm no fault, whatever the joint adjustment found would stand for some
/// error that is not the sensor's. Only a focal length that nobody vouches for stays free: a closed turn
/// shows it, and no pair does as well.
SensorPrior unconfirmed(const SensorPrior& prior, SensorKind kind) {
  return {prior.centre, {kind == SensorKind::kDepthCamera ? prior.sigma[kernels::kFocal] : 0}};
}

class CalibrationLoop {
 public:
  CalibrationLoop(const Frames& recorded, const CalibrationSetup& setup)
      : recorded_(recorded), setup_(setup) {
    result.corrections = {setup.assumed, recorded.sensor.depth_noise};
    result.corrections.is_stereo = setup.options.stereo();
    result.fit.terms = setup.assumed;
  }

  /// The faults that would spoil the first path.
  void find_faults() {
    Faults& faults = result.corrections.faults;
    const auto try_with = [&](auto member, const auto& value) {
      Faults rival = faults;
      rival.*member = value;
      if (fit_clearly_better(without_faults(recorded_, rival), without_faults(recorded_, faults)))
        faults = rival;
    };
    if (setup_.options.movers()) {
      const SteadyParts steady = find_steady_parts(recorded_);
      faults.fixed_in_view = steady.margin;
      log::debug("  steady: margin {:.3f}, surfaces {:.3f}", steady.margin.views_covered(),
                 steady.with_surfaces.views_covered());
      if (!steady.with_surfaces.masks.empty()) try_with(&Faults::fixed_in_view, steady.with_surfaces);
    }
    if (setup_.options.sensor() && !setup_.options.stereo() && recorded_.has_any_colour()) {
      if (const std::vector<float> scales = measure_depth_scales(frames()); !scales.empty())
        try_with(&Faults::depth_scales, scales);
    }
    if (setup_.may_use_device) faults.pose_jumps = find_pose_jumps(frames(), setup_.alignment);
  }

  void remove_vignette() {
    result.corrections.faults.vignette = fit_vignette(frames(), result.corrections.path);
    if (result.corrections.faults.vignette != Vignette{}) track();
  }

  void check_colour() {
    if (setup_.colour == "registered" || setup_.options.stereo()) return;
    const std::optional<ColourOffset> offset = find_colour_offset(frames());
    result.colour_is_unregistered = offset || setup_.colour == "unregistered";
    if (!offset || !setup_.options.sensor()) return;
    const Camera& camera = recorded_.sensor.camera;
    Terms& terms = result.corrections.terms;
    const Eigen::Array2f off_centre(camera.cx - camera.width / 2.0F, camera.cy - camera.height / 2.0F);
    const Eigen::Vector2f shift =
        (offset->shift.array() + (offset->zoom - 1) * off_centre) / Eigen::Array2f(camera.fx, camera.fy);
    terms[kernels::kZoom] += offset->zoom - 1;
    Eigen::Vector2f::Map(&terms[kernels::kShiftX]) += shift;
    keep_depth_camera(setup_.assumed, terms);
    has_two_lenses_ = true;
  }

  /// With `in_doubt`, only the stretches around those frames are tracked again.
  void track(const std::optional<std::vector<int>>& in_doubt = {}) {
    Corrections applied = result.corrections;
    if (!tracks_with_masks_) applied.movers = {};
    EarlierPass earlier{result.corrections.path};
    if (in_doubt) earlier = {result.corrections.path, result.odometry.frames(), *in_doubt};
    result.odometry = pass_over(corrected(recorded_, applied), earlier);
    if (!in_doubt) tracked_with_ = result.corrections;
    result.corrections.path = path_of(result.odometry);
    trusted_colour_ = !result.colour_is_unregistered;
  }

  /// Masks are in the pixels of the recorded frames.
  void remove_movers() {
    const Frames plain =
        corrected(recorded_, {.noise = result.corrections.noise, .faults = result.corrections.faults});
    const std::vector<int> suspects = suspect_frames(plain, result.corrections.path);
    log::debug("  {} frames may show something that moves", suspects.size());
    if (suspects.empty()) return;
    const Path of_background = path_of_background(
        frames(), suspects, result.corrections.path,
        [&](const Frames& some, const Path& known) { return path_of(pass_over(some, {known})); });
    const CalibratedOdometry if_still = result;
    result.corrections.movers = find_movers(plain, suspects, {result.corrections.path, of_background});
    if (result.corrections.movers.masks.empty()) return;
    track(result.corrections.movers.frames());
    // A wrong path also makes things seem to move, and masking those hides what would have corrected it.
    const Gain gain = gain_by_masks(plain, if_still.corrections.path);
    constexpr double kChanceLoss = 0.05;  // Of the view. Two right paths differ by less.
    if (gain.mean < -std::max(kSigmas * gain.error, kChanceLoss)) {
      result = if_still;
      return;
    }
    tracks_with_masks_ =
        gain.mean > kSigmas * gain.error || breaks_in(result.odometry) <= breaks_in(if_still.odometry);
    if (!tracks_with_masks_) result = if_still;
    result.corrections.movers = find_movers(plain, suspects, {result.corrections.path, of_background});
  }

  void calibrate() {
    Corrections& corrections = result.corrections;
    if (setup_.options.sensor()) fit_terms();
    corrections.noise =
        measure_noise(frames(), result.odometry, alignment(), recorded_.sensor.depth_noise, *setup_.backend);
  }

  /// Tracks again where the corrections have changed enough, and returns whether it did. Smaller changes are
  /// left to the later stages, which all see the corrected frames. A first calibration may mend the breaks of
  /// a path. The later ones differ from it by chance, and breaks that they leave are for the loops to close.
  bool follow_changes(bool is_first) {
    constexpr double kMuch = 0.018;  // rad
    constexpr double kMuchAtBreaks = 0.005;
    constexpr float kMuchNoise = 1.6F;
    const auto sigma = [&](const Corrections& of) {
      return kernels::scalar::depth_sigma(of.noise, recorded_.sensor.scene_depth);
    };
    const Terms& terms = result.corrections.terms;
    const double shift =
        shift_between(tracked_with_.terms, terms, {recorded_, result.corrections.path}, recorded_.count());
    if (trusted_colour_ == result.colour_is_unregistered || shift > kMuch ||
        terms[kernels::kColourFrameOffset] != tracked_with_.terms[kernels::kColourFrameOffset] ||
        sigma(result.corrections) > kMuchNoise * sigma(tracked_with_)) {
      track();
      return true;
    }
    const std::vector<int> breaks = frames_at_breaks();
    if (!is_first || shift < kMuchAtBreaks || breaks.empty()) return false;
    track(breaks);
    return true;
  }

  CalibratedOdometry result;

 private:
  static Path path_of(const Odometry& odometry) { return odometry.frame_poses(odometry.graph()); }

  static ptrdiff_t breaks_in(const Odometry& odometry) {
    return odometry.segment_count() +
           std::ranges::count(odometry.frames(), TrackingStatus::kLost, &TrackedFrame::status);
  }

  /// How much more of the whole images the path explains that was found with the masks.
  Gain gain_by_masks(const Frames& plain, const Path& without_masks) const {
    const std::vector<int> some = spread(result.corrections.movers.frames(), kProbePairs);
    std::vector<double> gains = shares_explained(plain, some, result.corrections.path);
    std::ranges::transform(gains, shares_explained(plain, some, without_masks), gains.begin(), std::minus());
    const Gain gain = gain_from(gains);
    log::debug("  with masks, the path gains {:.3f} ± {:.3f} of the view", gain.mean, gain.error);
    return gain;
  }

  void fit_terms() {
    Terms& terms = result.corrections.terms;
    Terms assumed = setup_.assumed;
    if (has_two_lenses_) std::copy_n(terms.begin(), kernels::kRadial, assumed.begin());
    // A lag of whole frames is removed by pairing each depth image with another colour image. The fit sees
    // only the fraction that remains.
    const Frames measured = unwarped(recorded_, result.corrections);
    const float frame_offset = std::exchange(terms[kernels::kColourFrameOffset], 0);
    assumed[kernels::kColourFrameOffset] = 0;
    result.corrections.prior = physical_prior(assumed, kind());
    result.fit = fit_sensor(measured, result.corrections.path, result.corrections.prior, terms,
                            setup_.alignment.photometric_weight());
    terms = with_colour_lag(result.fit.terms, frame_offset + colour_lag(result.fit.terms));
    const auto is_fitted = [&](const char* group) {
      return std::ranges::count(result.fit.fitted, group) > 0;
    };
    SensorPrior& prior = result.corrections.prior;
    if (result.fit.fitted.empty()) prior = unconfirmed(prior, kind());
    if (has_two_lenses_ && is_fitted("colour camera")) {
      Terms implied = terms;
      keep_depth_camera(setup_.assumed, implied);
      // The lens was fitted about a centre that the edges gave only roughly, so just a gross change of it
      // counts.
      constexpr float kGross = 0.03F;
      for (const int term : {kernels::kFocal, kernels::kCentreX, kernels::kCentreY}) {
        if (std::min(std::abs(terms[term] - prior.centre[term]), std::abs(terms[term] - implied[term])) <
            kGross)
          terms[term] = implied[term];
        prior.centre[term] = implied[term];
      }
    } else if (has_two_lenses_) {
      // The other terms were fitted together with a second lens, and do not hold without it.
      terms = setup_.assumed;
      result.fit = {terms};
      prior = {};
    }
    if (terms[kernels::kColourFrameOffset] != setup_.assumed[kernels::kColourFrameOffset] &&
        !is_fitted("lag"))
      result.fit.fitted.emplace_back("lag");
    if (result.colour_is_unregistered && is_fitted("colour camera"))
      result.colour_is_unregistered = find_colour_offset(frames()).has_value();
  }

  SensorKind kind() const {
    if (setup_.options.stereo()) return SensorKind::kStereo;
    return recorded_.device_poses.empty() ? SensorKind::kDepthCamera : SensorKind::kSelfTracking;
  }
  std::vector<int> frames_at_breaks() const {
    std::vector<int> frames;
    for (int frame = 1; frame < recorded_.count(); ++frame) {
      if (!motion_along(result.corrections.path, frame - 1, frame)) frames.push_back(frame);
    }
    return frames;
  }
  Frames frames() const { return corrected(recorded_, result.corrections); }
  AlignmentOptions alignment() const {
    return result.colour_is_unregistered ? leaning_on_geometry(setup_.alignment) : setup_.alignment;
  }
  Odometry pass_over(const Frames& some, const EarlierPass& earlier) {
    return setup_.track("pass " + std::to_string(++passes_), some, alignment(), earlier);
  }

  const Frames& recorded_;
  const CalibrationSetup& setup_;
  Corrections tracked_with_;
  bool trusted_colour_ = true;
  /// Colour was found to have another lens than depth. The stated camera is then taken to be that of depth.
  bool has_two_lenses_ = false;
  /// Masks that only break the path are kept out of tracking. The closed loops will judge them.
  bool tracks_with_masks_ = true;
  int passes_ = 0;
};

}  // namespace

CalibratedOdometry track_and_calibrate(const Frames& recorded, const CalibrationSetup& setup) {
  constexpr int kMaxRounds = 3;
  CalibrationLoop loop(recorded, setup);
  loop.find_faults();
  loop.check_colour();
  loop.track();
  if (setup.options.sensor() && recorded.has_any_colour()) loop.remove_vignette();
  // Only colour tells what moves from a shiny or dark surface whose depth is wrong.
  if (setup.options.movers() && recorded.has_any_colour()) loop.remove_movers();
  for (int round = 0; round < kMaxRounds; ++round) {
    loop.calibrate();
    if (!loop.follow_changes(round == 0)) break;
  }
  return std::move(loop.result);
}

}  // namespace reconstruct
