#include "pipeline/inputs/camera_file.h"

#include "core/error.h"
#include "io/byte_reader.h"
#include "io/document.h"
#include "sensor/lens.h"
#include "workspace/json.h"

namespace reconstruct {
namespace {

constexpr int kCameraFormat = 1;

struct NamedTerm {
  const char* name;
  kernels::Term term;
  double unit = 1;
};

std::vector<NamedTerm> named_terms(const TermBasis& basis) {
  using enum kernels::Term;
  const double period = basis.period;
  return {{"depth_zoom", kZoom},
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

}  // namespace

std::string camera_file_text(const CalibratedOdometry& calibrated, const TermBasis& basis) {
  const Terms& terms = calibrated.corrections.terms;
  const Camera& stated = basis.camera;
  const double scale = 1 + terms[kernels::kFocal];
  const double fx = stated.fx / (scale + terms[kernels::kAspect]);
  const double fy = stated.fy / (scale - terms[kernels::kAspect]);
  Json file{{"format", kCameraFormat},
            {"width", stated.width},
            {"height", stated.height},
            {"fx", fx},
            {"fy", fy},
            {"cx", stated.cx - fx * terms[kernels::kCentreX]},
            {"cy", stated.cy - fy * terms[kernels::kCentreY]},
            {"k1", 0 - terms[kernels::kRadial] / std::pow(scale, 3)}};
  file["colour_lag"] = basis.period * colour_lag(terms);
  for (const auto& [name, term, unit] : named_terms(basis)) file[name] = unit * terms[term];
  const DepthNoise& noise = calibrated.corrections.noise;
  for (const float part : noise.shape) file["depth_sigma"].push_back(noise.level * part);
  file["fitted"] = calibrated.fit.fitted;
  file["held_out_gain"] = calibrated.fit.held_out_gain;
  return json_text(file, 1) + '\n';
}

Terms read_camera_file(const fs::path& file, const TermBasis& basis) {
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
    for (const auto& [name, term, unit] : named_terms(basis)) {
      const std::optional<Document> value = root.find(name);
      terms[term] = value ? value->number() / unit : 0;
    }
    return with_colour_lag(terms, number("colour_lag") / basis.period);
  });
}

}  // namespace reconstruct
