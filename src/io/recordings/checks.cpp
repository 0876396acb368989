#include "io/recordings/checks.h"

#include "core/error.h"
#include "core/limits.h"
#include "core/statistics.h"
#include "io/images/depth_file.h"
#include "io/images/image_file.h"

namespace reconstruct {
namespace {

struct Probe {
  fs::path file;
  int width = 0;
  int height = 0;
  int colour_width = 0;
  int colour_height = 0;
  float median = 0;  ///< In the dataset's units.
  bool is_float = false;
};

Probe probe(const FrameFiles& frame, Camera camera) {
  if (!frame.problem.empty()) reject("{}", frame.problem);
  const Image<Rgb> colour = frame.colour.empty() ? Image<Rgb>() : read_colour_image(frame.colour);
  camera.width = colour.empty() ? 640 : colour.width;  // Ray lengths have no size of their own.
  camera.height = colour.empty() ? 480 : colour.height;
  RecordedDepth depth = read_depth(frame.depth, camera);
  std::vector<float> valid = spread(depth.values.pixels, 20011);
  std::erase(valid, 0.0F);
  if (valid.empty()) reject_file(frame.depth, "has no valid depth: every pixel is 0, 65535 or NaN");
  return {frame.depth,   depth.values.width, depth.values.height, colour.width,
          colour.height, median(valid),      depth.is_float};
}

/// Of three readable frames, the one of median size, which an odd one out is not. Carries their median depth.
Probe typical_frame(const Dataset& dataset) {
  constexpr size_t kWanted = 3;
  std::vector<Probe> probes;
  std::string first_problem;
  for (const size_t tries : {kWanted, size_t{16}}) {
    for (const FrameFiles& frame : spread(dataset.frames, tries)) {
      try {
        if (probes.size() < kWanted) probes.push_back(probe(frame, dataset.rig.depth));
      } catch (const InputError& error) {
        if (first_problem.empty()) first_problem = error.what();
      }
    }
  }
  if (probes.empty()) reject("{}", first_problem);
  std::vector<float> medians;
  for (const Probe& found : probes) medians.push_back(found.median);
  std::sort(probes.begin(), probes.end(),
            [](const Probe& a, const Probe& b) { return a.width * a.height < b.width * b.height; });
  Probe typical = probes[probes.size() / 2];
  typical.median = median(medians);
  return typical;
}

/// The principal point lies near the middle, and the field of view is between 11° and 147°.
bool fits(const Camera& camera, int width, int height) {
  if (camera.width > 0 && (camera.width != width || camera.height != height)) return false;
  return std::abs(camera.cx / width - 0.5) < 0.2 && std::abs(camera.cy / height - 0.5) < 0.2 &&
         camera.fx > 0.15 * width && camera.fx < 5 * width && camera.fy > camera.fx / 2 &&
         camera.fy < 2 * camera.fx;
}

void check_camera(Dataset& dataset, const Probe& frame) {
  Camera& camera = dataset.rig.depth;
  if (std::min(frame.width, frame.height) < limits::kMinImageSide)
    reject_file(frame.file, "is smaller than {} pixels a side", limits::kMinImageSide);
  if (camera.fy < 0) {
    camera.fy = -camera.fy;
    dataset.warnings.emplace_back("fy is negative, which would mirror the model; its absolute value is used");
  }
  const float scale_x = share(frame.width, frame.colour_width);
  const float scale_y = share(frame.height, frame.colour_height);
  const bool same_shape = std::abs(scale_x - scale_y) <= 0.01 * scale_x;
  if (!fits(camera, frame.width, frame.height) && scale_x > 0 && same_shape &&
      fits(camera, frame.colour_width, frame.colour_height)) {
    camera = {0,
              0,
              camera.fx * scale_x,
              camera.fy * scale_y,
              (camera.cx + 0.5F) * scale_x - 0.5F,
              (camera.cy + 0.5F) * scale_y - 0.5F};
    dataset.warnings.emplace_back(
        "the intrinsics are those of the colour images, and were scaled to the depth images");
  }
  if (!fits(camera, frame.width, frame.height)) {
    const std::string stated = camera.width > 0 ? fmt::format(" for {}x{}", camera.width, camera.height) : "";
    reject_file(frame.file,
                "is {}x{}, and the intrinsics {},{},{},{}{} ({}) do not fit it; give --intrinsics "
                "fx,fy,cx,cy in its pixels",
                frame.width, frame.height, camera.fx, camera.fy, camera.cx, camera.cy, stated,
                dataset.camera_source);
  }
  camera.width = frame.width;
  camera.height = frame.height;
  dataset.colour_size = {frame.colour_width, frame.colour_height};
  if (frame.colour_width == 0) dataset.rig.colours.clear();
  for (ColourCamera& colour : dataset.rig.colours) {
    colour.camera.width = frame.colour_width;
    colour.camera.height = frame.colour_height;
  }
  if (frame.colour_width == 0)
    dataset.warnings.emplace_back("there are no colour images: only geometry is used, and the model is grey");
  if (!same_shape && dataset.rig.colours.empty()) {
    dataset.warnings.emplace_back(
        "colour and depth differ in shape, so they are not registered; give input.colour_intrinsics if you "
        "know them");
    dataset.colour_is_unregistered = true;
  }
}

void check_depth_scale(Dataset& dataset, const Probe& frame, bool scale_was_given, const DepthRange& usable) {
  constexpr float kSurelyMetres = 50;
  if (frame.is_float && !scale_was_given && frame.median < kSurelyMetres) dataset.rig.depth_scale = 1;
  dataset.median_depth = frame.median / dataset.rig.depth_scale;
  if (dataset.median_depth >= usable.nearest && dataset.median_depth <= usable.furthest) return;
  reject_file(
      frame.file,
      "at {:g} units per metre the median depth is {:.3g} m, outside {:g} to {:g} m. Give --depth-scale "
      "(1000 for millimetres, 5000 "
      "for TUM, 1 for metres); if the depth is right, set preprocess.min_depth or preprocess.max_depth",
      dataset.rig.depth_scale, dataset.median_depth, usable.nearest, usable.furthest);
}

}  // namespace

void check_dataset(Dataset& dataset, bool scale_was_given, const DepthRange& usable) {
  const Probe frame = typical_frame(dataset);
  if (dataset.camera_source.empty())
    reject_file(dataset.folder,
                "no camera intrinsics were found; give --intrinsics fx,fy,cx,cy, or add a K.txt");
  check_camera(dataset, frame);
  check_depth_scale(dataset, frame, scale_was_given, usable);
}

}  // namespace reconstruct
