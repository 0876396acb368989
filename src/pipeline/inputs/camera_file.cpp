#include "pipeline/inputs/camera_file.h"

#include "core/error.h"
#include "io/byte_reader.h"
#include "io/document.h"
#include "sensor/lens.h"
#include "workspace/json.h"

namespace reconstruct {
namespace {

constexpr int kCameraFormat = 2;

struct NamedTerm {
  const char* name;
  kernels::Term term;
  double unit = 1;
};

std::vector<NamedTerm> named_terms(const TermBasis& basis) {
  using enum kernels::Term;
  const double period = basis.period;
  return {{"radial_4", kRadialFourth},
          {"radial_6", kRadialSixth},
          {"depth_zoom", kZoom},
          {"depth_shift_x", kShiftX},
          {"depth_shift_y", kShiftY},
          {"depth_roll", kRoll},
          {"baseline_x", kBaselineX},
          {"baseline_y", kBaselineY},

          {"stamp_trust", kStamps},
          {"colour_readout_down", kColourDown, period},
          {"colour_readout_across", kColourAcross, period},
          {"depth_readout_down", kDepthDown, period},
          {"depth_readout_across", kDepthAcross, period},
          {"inverse_depth_offset", kRange, 1 / basis.scene_depth},
          {"tilt_x", kTiltX},
          {"tilt_y", kTiltY},
          {"bend_x", kBendX},
          {"bend_y", kBendY},
          {"twist", kTwist},
          {"bowl", kBowl}};
}

constexpr const char* kSecondsName = "seconds";
constexpr const char* kFramesName = "frames";

const char* name_of(Timeline::Unit unit) {
  return unit == Timeline::Unit::kSeconds ? kSecondsName : kFramesName;
}

double number_or(const Document& root, const char* key, double otherwise) {
  return root.find(key) ? root.at(key).number() : otherwise;
}

/// The unit of a file's times, and the time between two frames of its recording in that unit.
struct FileClock {
  Timeline::Unit unit;
  double frame_period;
};

/// Format 1 states neither. Its unit is taken to be the recording's, unless no sensor could have such times:
/// a shutter takes at most about a frame, a lag a few, and a twentieth of a frame is too little to be found.
FileClock guessed_clock(const Document& root, const TermBasis& basis, Words& guesses) {
  using enum Timeline::Unit;
  double readout = 0;
  for (const char* key :
       {"colour_readout_down", "colour_readout_across", "depth_readout_down", "depth_readout_across"})
    readout = std::max(readout, std::abs(number_or(root, key, 0)));
  const double lag = std::abs(root.at("colour_lag").number());
  const double frame = basis.period / basis.stride;
  FileClock clock{basis.unit, frame};
  if (basis.unit == kSeconds && (readout > 2 * frame || lag > 5 * frame)) clock = {kFrameNumbers, 1};
  if (basis.unit == kFrameNumbers && std::max(readout, lag) < 0.05)
    clock = {kSeconds, Timeline::kUsualPeriod.count()};
  if (std::max(readout, lag) > 0)
    guesses.push_back(
        fmt::format("does not state the unit of its times, and by their size they are taken for {}; "
                    "the camera.json of this run states it",
                    name_of(clock.unit)));
  return clock;
}

FileClock stated_clock(const Document& root) {
  const std::string unit = root.at("time_unit").text();
  if (unit != kSecondsName && unit != kFramesName)
    root.at("time_unit").reject_value("must be seconds or frames");
  const double period = root.at("frame_period").number();
  if (!(period > 0)) root.at("frame_period").reject_value("must be positive");
  return {unit == kSecondsName ? Timeline::Unit::kSeconds : Timeline::Unit::kFrameNumbers, period};
}

/// The time between two of this recording's frames, in the unit of the file.
double period_in_file(const Document& root, const TermBasis& basis, Words& guesses) {
  const bool is_stated = root.find("time_unit").has_value();
  const FileClock clock = is_stated ? stated_clock(root) : guessed_clock(root, basis, guesses);
  if (clock.unit == basis.unit) return basis.period;
  if (is_stated)
    guesses.push_back(fmt::format(
        "has its times in {}, and this recording in {}, so both are taken to have the same frame rate",
        name_of(clock.unit), name_of(basis.unit)));
  return clock.frame_period * basis.stride;
}

/// The error of inverse depth w has the parts bend·w·r² and bowl·(p − w)·r², where p is the inverse of the
/// median depth. Their sum stays the same at another p, if bowl·p and bend − bowl do.
void move_pivot(double from_depth, double to_depth, Terms& terms) {
  const auto bend = static_cast<float>(terms[kernels::kBowl] * (to_depth / from_depth - 1));
  terms[kernels::kBowl] += bend;
  terms[kernels::kBendX] += bend;
  terms[kernels::kBendY] += bend;
}

/// The terms in pixels, metres and the recording's unit of time.
Json in_units(const Terms& terms, const TermBasis& basis) {
  const Camera& stated = basis.camera;
  const double scale =
      1 + terms[kernels::kFocal] - terms[kernels::kRadial] * kernels::neutral_squared_radius(stated);
  const double fx = stated.fx / (scale + terms[kernels::kAspect]);
  const double fy = stated.fy / (scale - terms[kernels::kAspect]);
  Json values{{"fx", fx},
              {"fy", fy},
              {"cx", stated.cx - fx * terms[kernels::kCentreX]},
              {"cy", stated.cy - fy * terms[kernels::kCentreY]},
              {"k1", 0 - terms[kernels::kRadial] / std::pow(scale, 3)},
              {"colour_lag", basis.period * colour_lag(terms)}};
  for (const auto& [name, term, unit] : named_terms(basis)) values[name] = unit * terms[term];
  return values;
}

Json sigmas_in_units(const Terms& terms, const Terms& sigma, const TermBasis& basis) {
  const Json values = in_units(terms, basis);
  Json sigmas = Json::object();
  for (int term = 0; term < kernels::kTermCount; ++term) {
    Terms moved = terms;
    moved[term] += sigma[term];
    const Json others = in_units(moved, basis);
    for (const auto& [name, value] : values.items())
      sigmas[name] = std::hypot(sigmas.value(name, 0.0), others[name].get<double>() - value.get<double>());
  }
  return sigmas;
}

}  // namespace

std::string camera_file_text(const SensorReport& sensor, const TermBasis& basis) {
  Json file{{"format", kCameraFormat}, {"width", basis.camera.width}, {"height", basis.camera.height}};
  file.update(in_units(sensor.terms, basis));
  file["time_unit"] = name_of(basis.unit);
  file["frame_period"] = basis.period / basis.stride;
  file["median_depth"] = basis.scene_depth;
  for (const float part : sensor.noise.shape) file["depth_sigma"].push_back(sensor.noise.level * part);
  file["fitted"] = sensor.fitted;
  file["held_out_gain"] = sensor.held_out_gain;
  if (sensor.sigma) file["sigma"] = sigmas_in_units(sensor.terms, *sensor.sigma, basis);
  return json_text(file, 1) + '\n';
}

Terms read_camera_file(const fs::path& file, const TermBasis& basis, Words* warnings) {
  constexpr double kMaxDifference = 0.5;
  return naming(file, [&] {
    const Document root = Document::read(file);
    if (root.at("format").number() > kCameraFormat) reject("was made by a newer version of this program");
    const auto number = [&](const char* key) { return root.at(key).number(); };
    const Camera& stated = basis.camera;
    const Camera own = with_size(pinhole(number("fx"), number("fy"), number("cx"), number("cy")),
                                 image_side(number("width")), image_side(number("height")));
    const Camera camera = resized(own, stated.width, stated.height);
    const float across = stated.fx / camera.fx;
    const float down = stated.fy / camera.fy;
    if (!(std::abs(1.0 * own.width * stated.height / (own.height * stated.width) - 1) < 0.02 &&
          std::abs(across - 1) < kMaxDifference && std::abs(down - 1) < kMaxDifference))
      reject("is of another camera: {}x{} with fx {:.1f}, against {}x{} with fx {:.1f}", own.width,
             own.height, own.fx, stated.width, stated.height, stated.fx);
    Terms terms{(across + down) / 2 - 1, (across - down) / 2, (stated.cx - camera.cx) / camera.fx,
                (stated.cy - camera.cy) / camera.fy};
    terms[kernels::kRadial] = -number("k1") * std::pow((across + down) / 2, 3);
    terms = from_paraxial(terms, stated);
    Words guesses;
    TermBasis as_stored = basis;
    as_stored.period = period_in_file(root, basis, guesses);
    for (const auto& [name, term, unit] : named_terms(as_stored))
      terms[term] = number_or(root, name, 0) / unit;
    const double median_depth = number_or(root, "median_depth", basis.scene_depth);
    if (!(median_depth > 0)) root.at("median_depth").reject_value("must be positive");
    move_pivot(median_depth, basis.scene_depth, terms);
    for (size_t i = 0; warnings != nullptr && i < guesses.size(); ++i)
      warnings->push_back(file.filename().string() + ' ' + guesses[i]);
    return with_colour_lag(terms, number("colour_lag") / as_stored.period);
  });
}

}  // namespace reconstruct
