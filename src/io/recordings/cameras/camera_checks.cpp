#include "core/error.h"
#include "core/limits.h"
#include "io/recordings/cameras/calibration.h"
#include "io/recordings/checks.h"

namespace reconstruct {
namespace {

/// The principal point lies near the middle, and the field of view is between 11° and 147°.
bool fits(const Camera& camera, int width, int height) {
  if (camera.width > 0 && (camera.width != width || camera.height != height)) return false;
  return std::abs(camera.cx / width - 0.5) < 0.2 && std::abs(camera.cy / height - 0.5) < 0.2 &&
         camera.fx > 0.15 * width && camera.fx < 5 * width && camera.fy > camera.fx / 2 &&
         camera.fy < 2 * camera.fx;
}

bool same_shape(int width, int height, int other_width, int other_height) {
  constexpr double kRounding = 0.01;
  return std::abs(1.0 * width * other_height - 1.0 * height * other_width) <=
         kRounding * width * other_height;
}

/// Guesses the intrinsics from the known sensors with this image size, or else from the 63° field of view of
/// a Kinect or a phone.
Camera guessed_camera(int width, int height) {
  struct Known {
    int longer;
    int shorter;
    float focal_length;
  };
  constexpr std::array kKnown{Known{256, 192, 192}, Known{512, 424, 365}, Known{640, 576, 504},
                              Known{320, 288, 252}, Known{848, 480, 610}, Known{1280, 720, 915},
                              Known{640, 360, 460}};
  float focal_length = 525.0F / 640 * std::max(width, height);
  for (const Known& known : kKnown) {
    if (known.longer == std::max(width, height) && known.shorter == std::min(width, height))
      focal_length = known.focal_length;
  }
  return {width, height, focal_length, focal_length, (width - 1) / 2.0F, (height - 1) / 2.0F};
}

/// Whether the principal point is far from the middle, and would be near it with its coordinates swapped.
bool is_transposed(const Camera& camera, int width, int height) {
  // A share of the image's side. With its coordinates swapped, a 4:3 camera's principal point is off by at
  // least 0.125.
  constexpr double kFar = 0.09;
  constexpr double kNear = 0.05;
  const auto off_centre = [&](float x, float y) {
    return std::max(std::abs(x / width - 0.5), std::abs(y / height - 0.5));
  };
  return off_centre(camera.cx, camera.cy) > kFar && off_centre(camera.cy, camera.cx) < kNear;
}

void scale_to_depth(Dataset& dataset, const Eigen::Vector2i& stated, int width, int height) {
  const auto scaled = [&](const Camera& camera) {
    return resized(with_size(camera, stated.x(), stated.y()), width, height);
  };
  dataset.rig.depth = scaled(dataset.rig.depth);
  for (FrameFiles& frame : dataset.frames) {
    if (frame.camera) frame.camera = scaled(*frame.camera);
  }
}

/// Mends intrinsics that were given for the same view at another size, or on its side.
void adapt_depth_camera(Dataset& dataset, int width, int height) {
  Camera& camera = dataset.rig.depth;
  if (camera.fy < 0) {
    camera.fy = -camera.fy;
    dataset.warnings.emplace_back("fy is negative, which would mirror the model; its absolute value is used");
  }
  if (is_transposed(camera, width, height)) {
    camera = {camera.height, camera.width, camera.fy, camera.fx, camera.cy, camera.cx};
    dataset.warnings.emplace_back(
        "the intrinsics are for images turned between portrait and landscape, so x and y were swapped in "
        "them; the principal point may be a few pixels off. --intrinsics overrides that");
  }
  if (fits(camera, width, height)) return;
  const Eigen::Vector2i stated = dataset.camera_origin.is_for_colour && camera.width > 0
                                     ? Eigen::Vector2i(camera.width, camera.height)
                                     : dataset.colour_size;
  if (stated.x() == 0 || !same_shape(width, height, stated.x(), stated.y()) ||
      !fits(camera, stated.x(), stated.y()))
    return;
  scale_to_depth(dataset, stated, width, height);
  if (!dataset.camera_origin.is_for_colour)
    dataset.warnings.emplace_back(
        "the intrinsics are those of the colour images, and were scaled to the depth images");
}

std::string misfit_of(const Dataset& dataset, int width, int height) {
  const Camera& camera = dataset.rig.depth;
  return fmt::format("is {}x{}, and the intrinsics {},{},{},{}{} ({}) do not fit it", width, height,
                     camera.fx, camera.fy, camera.cx, camera.cy,
                     camera.width > 0 ? fmt::format(" for {}x{}", camera.width, camera.height) : "",
                     dataset.camera_origin.source);
}

/// Sets aside a camera that belongs to images of another size. In its place comes another file's that fits,
/// or else a guess, which the search for the focal length starts from.
void replace_misfit(Dataset& dataset, const fs::path& name, int width, int height) {
  const std::string misfit = misfit_of(dataset, width, height);
  const Camera stated = dataset.rig.depth;
  const fs::path file = dataset.camera_origin.source;
  const auto suits = [&](const Camera& camera) { return fits(camera, width, height); };
  for (FrameFiles& frame : dataset.frames) frame.camera.reset();
  if (std::error_code error;
      !fs::is_regular_file(file, error) || !apply_camera_that(suits, file.parent_path(), dataset)) {
    if (stated.pixels() > 0 && same_shape(width, height, stated.width, stated.height) &&
        suits(resized(stated, width, height))) {
      set_camera(dataset, resized(stated, width, height), "guessed, by scaling them");
    } else {
      set_camera(dataset, guessed_camera(width, height), "guessed from the images' size");
      dataset.rig.depth_lens = {};
    }
  }
  const Camera& camera = dataset.rig.depth;
  dataset.warnings.push_back(fmt::format(
      "{} {}. They are set aside for {:g},{:g},{:g},{:g} ({}), which odometry refines where it can; "
      "--intrinsics overrides that",
      name.string(), misfit, camera.fx, camera.fy, camera.cx, camera.cy, dataset.camera_origin.source));
}

}  // namespace

void fit_colour_camera(Camera& camera, const Eigen::Vector2i& size, std::string_view remedy,
                       Dataset& dataset) {
  const int width = size.x();
  const int height = size.y();
  if (camera.width > 0 && !fits(camera, width, height) && fits(camera, camera.width, camera.height) &&
      same_shape(width, height, camera.width, camera.height)) {
    dataset.warnings.push_back(fmt::format(
        "the colour intrinsics are for {}x{}, and were scaled to the images' {}x{}; {} overrides that",
        camera.width, camera.height, width, height, remedy));
    camera = resized(camera, width, height);
  }
  if (!fits(camera, width, height)) {
    reject_file(dataset.folder,
                "its colour images are {}x{}, and the colour intrinsics {},{},{},{} do not fit them; set {} "
                "to ones in their pixels",
                width, height, camera.fx, camera.fy, camera.cx, camera.cy, remedy);
  }
  camera = with_size(camera, width, height);
}

void check_cameras(Dataset& dataset, const fs::path& name, int width, int height) {
  if (std::min(width, height) < limits::kMinImageSide)
    reject_file(name, "is smaller than {} pixels a side", limits::kMinImageSide);
  Camera& camera = dataset.rig.depth;
  if (dataset.camera_origin.source.empty()) {
    if (!dataset.camera_origin.problem.empty())
      reject("{}; mend it, or give --intrinsics fx,fy,cx,cy", dataset.camera_origin.problem);
    set_camera(dataset, guessed_camera(width, height), "guessed from the images' size");
    dataset.warnings.push_back(
        fmt::format("no camera intrinsics were found, so {:g},{:g},{:g},{:g} is a guess from the images' "
                    "size, which odometry refines where it can; give --intrinsics fx,fy,cx,cy",
                    camera.fx, camera.fy, camera.cx, camera.cy));
  }
  adapt_depth_camera(dataset, width, height);
  if (!fits(camera, width, height)) {
    if (dataset.camera_origin.is_given)
      reject_file(name, "{}; give --intrinsics fx,fy,cx,cy in its pixels", misfit_of(dataset, width, height));
    replace_misfit(dataset, name, width, height);
  }
  camera = with_size(camera, width, height);

  if (dataset.colour_size.x() == 0) {
    dataset.rig.colours.clear();
    dataset.warnings.emplace_back("there are no colour images: only geometry is used, and the model is grey");
  } else if (!dataset.rig.colours.empty()) {
    Camera& colour = dataset.rig.colours.front().camera;
    if (colour.fx == 0) colour = resized(camera, dataset.colour_size.x(), dataset.colour_size.y());
    fit_colour_camera(colour, dataset.colour_size, "input.colour_intrinsics", dataset);
  } else if (!same_shape(width, height, dataset.colour_size.x(), dataset.colour_size.y())) {
    dataset.warnings.emplace_back(
        "colour and depth differ in shape, so they are not registered; give input.colour_intrinsics if you "
        "know them");
    dataset.colour_is_unregistered = true;
  }
}

}  // namespace reconstruct
