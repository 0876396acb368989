#include "io/recordings/checks.h"

#include "core/error.h"
#include "core/statistics.h"
#include "io/images/codecs.h"
#include "io/recordings/cameras/calibration.h"
#include "io/recordings/frame_images.h"

namespace reconstruct {
namespace {

constexpr double kFurthestUsual = 8;  // m

struct Probe {
  fs::path file;
  int width = 0;
  int height = 0;
  std::vector<float> depths;  ///< A sample of the valid ones, in the dataset's units.
  bool is_float = false;
};

/// Of the first few of `frames` that `read` can read, spread over the recording; else throws the first error.
template <class Read>
auto read_some(const std::vector<const FrameFiles*>& frames, const Read& read) {
  constexpr size_t kWanted = 3;
  constexpr size_t kMaxTries = 16;
  std::vector<decltype(read(*frames.front()))> results;
  std::string first_problem;
  for (const size_t tries : {kWanted, kMaxTries}) {
    for (const FrameFiles* frame : spread(frames, tries)) {
      try {
        if (results.size() < std::min(kWanted, frames.size())) results.push_back(read(*frame));
      } catch (const InputError& error) {
        if (first_problem.empty()) first_problem = error.what();
      }
    }
  }
  if (results.empty()) reject("{}", first_problem);
  return results;
}

template <class Predicate>
std::vector<const FrameFiles*> frames_where(const Dataset& dataset, const Predicate& wanted) {
  std::vector<const FrameFiles*> frames;
  for (const FrameFiles& frame : dataset.frames) {
    if (wanted(frame)) frames.push_back(&frame);
  }
  return frames;
}

/// The median size, which one odd image does not change.
Eigen::Vector2i typical_colour_size(const Dataset& dataset) {
  const auto photographed =
      frames_where(dataset, [](const FrameFiles& frame) { return !frame.colour.empty(); });
  if (photographed.empty()) return {0, 0};
  auto sorted = read_some(photographed, [](const FrameFiles& frame) {
    const Image<Rgb> colour = colour_of(frame);
    return std::array{colour.width, colour.height};
  });
  std::sort(sorted.begin(), sorted.end());
  return Eigen::Vector2i(sorted[sorted.size() / 2].data());
}

Probe probe(const FrameFiles& frame, const Dataset& dataset) {
  constexpr size_t kSamples = 20011;  // A prime, so that they do not line up in columns.
  if (!frame.problem.empty()) reject("{}", frame.problem);
  const Eigen::Vector2i size = dataset.colour_size.x() > 0 ? dataset.colour_size : Eigen::Vector2i(640, 480);
  const RecordedDepth depth = depth_of(
      frame, with_size(dataset.rig.depth, size.x(), size.y()));  // Ray lengths have no size of their own.
  std::vector<float> valid = spread(depth.values.pixels, kSamples);
  std::erase(valid, 0.0F);
  if (valid.empty()) reject_file(frame.depth, "has no valid depth: every pixel is 0, 65535 or NaN");
  return {frame.depth, depth.values.width, depth.values.height, std::move(valid), depth.is_float};
}

/// Depth that was measured in millimetres and stored at 5000 units a metre.
bool steps_by_five(const std::vector<float>& depths) {
  constexpr size_t kMinLevels = 20;  // Fewer could be so by chance.
  std::vector<float> levels = depths;
  std::sort(levels.begin(), levels.end());
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  return levels.size() >= kMinLevels &&
         std::all_of(levels.begin(), levels.end(), [](float value) { return std::fmod(value, 5.0F) == 0; });
}

/// Keeps the layout's usual unit if that gives the scene the size of a desk or a room. Otherwise it takes the
/// first other unit that does.
void infer_depth_scale(Dataset& dataset, const std::vector<float>& depths, const DepthRange& usable) {
  constexpr double kNearestUsual = 0.45;  // m: structured light sees nothing nearer
  // In metres. A scene that seems nearer than this is more likely five times as far, in the other common
  // unit.
  constexpr double kNearestLikely = 0.7;
  // A folder whose frames are stamped as TUM's are has probably copied TUM's unit too. One with numbered
  // frames may not have.
  const bool is_stamped =
      std::any_of(dataset.frames.begin(), dataset.frames.end(),
                  [](const FrameFiles& frame) { return frame.time != std::floor(frame.time); });
  const double typical = median(depths);
  const double usual = dataset.rig.depth_scale;
  const auto is_plausible = [&](double scale) {
    const double nearest = scale == 1000 ? usable.nearest : is_stamped ? kNearestUsual : kNearestLikely;
    return typical / scale >= nearest && typical / scale <= std::max(usable.furthest, kFurthestUsual);
  };
  const bool fives = steps_by_five(depths) && is_plausible(5000);
  for (const double scale : {fives ? 5000 : usual, 1000.0, 5000.0, 10000.0, 100.0}) {
    if (!is_plausible(scale)) continue;
    dataset.rig.depth_scale = scale;
    break;
  }
  const std::string evidence =
      fmt::format("{}the median depth is then {:.2f} m", fives ? "the values step by 5, and " : "",
                  typical / dataset.rig.depth_scale);
  dataset.scale_origin.source = fmt::format("assumed, as {}; --depth-scale overrides it", evidence);
  if (dataset.rig.depth_scale == usual &&
      (fives || dataset.scale_origin.evidence == ScaleEvidence::kConvention))
    return;
  dataset.warnings.push_back(fmt::format(
      "the unit of depth is not stated, and {:g} units per metre is a guess: {}. --depth-scale overrides it",
      dataset.rig.depth_scale, evidence));
}

void check_depth_range(Dataset& dataset, const Probe& frame, const DepthRange& usable) {
  constexpr double kMuchLost = 0.05;          // Of the valid pixels.
  constexpr double kSmallestObject = 0.0005;  // The same.
  const double scale = dataset.rig.depth_scale;
  const double too_near = share(std::count_if(frame.depths.begin(), frame.depths.end(),
                                              [&](float depth) { return depth < usable.nearest * scale; }),
                                frame.depths.size());
  // A depth limit that cuts off the background is taken as intended, provided that something lies in front of
  // it.
  const bool leaves_object =
      usable.furthest < kFurthestUsual && quantile(frame.depths, kSmallestObject) < usable.furthest * scale;
  if (dataset.median_depth < usable.nearest || (dataset.median_depth > usable.furthest && !leaves_object)) {
    reject_file(
        frame.file,
        "at {:g} units per metre the median depth is {:.3g} m, outside {:g} to {:g} m. Give --depth-scale "
        "(1000 for millimetres, 5000 "
        "for TUM, 1 for metres); if the depth is right, set preprocess.min_depth or preprocess.max_depth",
        scale, dataset.median_depth, usable.nearest, usable.furthest);
  }
  if (too_near > kMuchLost)
    dataset.warnings.push_back(fmt::format(
        "{:.0f}% of the depth is nearer than {:g} m and is ignored; lower preprocess.min_depth to keep it",
        100 * too_near, usable.nearest));
}

}  // namespace

void check_stereo_cameras(Dataset& dataset) {
  dataset.colour_size = typical_colour_size(dataset);
  for (ColourCamera& eye : dataset.stereo->colours)
    fit_colour_camera(eye.camera, dataset.colour_size, "dataset.stereo_calibration", dataset);
}

void check_dataset(Dataset& dataset, bool scale_was_given, const DepthRange& usable) {
  constexpr float kSurelyMetres = 50;
  dataset.colour_size = typical_colour_size(dataset);
  std::vector<Probe> probes = read_some(frames_where(dataset, [](const FrameFiles&) { return true; }),
                                        [&](const FrameFiles& frame) { return probe(frame, dataset); });
  std::sort(probes.begin(), probes.end(),
            [](const Probe& a, const Probe& b) { return a.width * a.height < b.width * b.height; });
  Probe typical = probes[probes.size() / 2];
  if (holds_bare_values(typical.file))
    dataset.warnings.push_back(fmt::format(
        "the depth files have no header, and are taken for {}x{} {}, with which they are smoothest",
        typical.width, typical.height, typical.is_float ? "floats" : "16-bit numbers"));
  check_cameras(dataset, typical.file, typical.width, typical.height);

  std::vector<float> medians;
  typical.depths.clear();
  for (const Probe& found : probes) {
    medians.push_back(median(found.depths));
    typical.depths.insert(typical.depths.end(), found.depths.begin(), found.depths.end());
  }
  if (typical.is_float && !scale_was_given && median(medians) < kSurelyMetres &&
      dataset.rig.depth_scale != 1) {
    set_depth_scale(dataset, 1, ScaleEvidence::kStated,
                    "floats that can only be metres; --depth-scale overrides it");
  } else if (dataset.scale_origin.evidence != ScaleEvidence::kStated) {
    infer_depth_scale(dataset, typical.depths, usable);
  }
  dataset.median_depth = median(medians) / dataset.rig.depth_scale;
  check_depth_range(dataset, typical, usable);
}

}  // namespace reconstruct
