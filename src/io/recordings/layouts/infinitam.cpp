// InfiniTAM: calib.txt, and Frames/N.ppm with N.pgm, which may hold a Kinect's raw disparity.
#include "io/byte_reader.h"
#include "io/images/codecs.h"
#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

/// The numbers of calib.txt: the size, focal lengths and centre of colour, the same of depth, the 3×4 matrix
/// depth_from_colour, and the two terms that turn a stored value into depth.
struct InfinitamCalibration {
  std::vector<double> values;
  bool is_affine = false;
};

std::optional<InfinitamCalibration> infinitam_calibration(const fs::path& file) {
  constexpr size_t kNumbers = 26;
  constexpr size_t kMaxBytes = 4096;
  if (std::error_code error; !file_starts_with(file, "") || fs::file_size(file, error) > kMaxBytes)
    return std::nullopt;
  std::string text = read_text(file);
  std::ranges::replace(text, '\n', ' ');
  InfinitamCalibration found;
  for (const std::string_view field : split_fields(text)) {
    if (const std::optional<double> number = parse_number(field); number && std::abs(*number) < 1e9) {
      found.values.push_back(*number);
    } else if (found.values.size() + 2 == kNumbers && (field == "affine" || field == "kinect")) {
      found.is_affine = field == "affine";
    } else {
      return std::nullopt;
    }
  }
  return found.values.size() == kNumbers ? std::optional(found) : std::nullopt;
}

fs::path infinitam_frames(const fs::path& folder) {
  return has_entry(folder, {"frames"}) ? find_entry(folder, {"frames"}) : folder;
}

bool is_infinitam(const fs::path& folder) {
  return !find_ending(infinitam_frames(folder), ".pgm").empty() &&
         infinitam_calibration(find_here_or_above(folder, "calib.txt"));
}

/// In metres: a·d + b, or for disparity 8·b·fx/(a − d).
Decoder infinitam_depth(const fs::path& file, bool is_affine, double a, double b, double fx) {
  return [=]() -> cv::Mat {
    constexpr int kLargestValid = 32000;
    const cv::Mat stored = decode_image(file);
    if (stored.type() != CV_16U) reject("is not a 16-bit grey image");
    cv::Mat1f metres(stored.size());
    std::transform(stored.begin<uint16_t>(), stored.end<uint16_t>(), metres.begin(), [&](int value) {
      if (value == 0 || value > kLargestValid || (!is_affine && value >= a)) return 0.0F;
      return static_cast<float>(is_affine ? a * value + b : 8 * b * fx / (a - value));
    });
    return metres;
  };
}

void read_infinitam(const fs::path& folder, const DatasetOptions& /*options*/, Dataset& dataset) {
  const fs::path file = find_here_or_above(folder, "calib.txt");
  const InfinitamCalibration calibration = infinitam_calibration(file).value();
  const std::span<const double> values = calibration.values;
  Matrix4 matrix = kIdentity;
  std::ranges::copy(values.subspan(12, 12), matrix.begin());
  const std::optional<Pose> depth_from_colour = pose_from_matrix(matrix);
  if (!depth_from_colour) reject_file(file, "the matrix between its cameras is not a rigid motion");
  // The sizes are left out, as InfiniTAM itself writes 640×480 whatever they are.
  set_camera(dataset, pinhole(values.subspan(8, 4)), file);
  const ColourCamera colour{pinhole(values.subspan(2, 4)), {}, to_matrix(depth_from_colour->inverse())};
  if (!same_intrinsics(colour.camera, dataset.rig.depth) || matrix != kIdentity)
    dataset.rig.colours = {colour};

  const fs::path frames = infinitam_frames(folder);
  pair_images(list_numbered(frames, ".ppm"), list_numbered(frames, ".pgm"), dataset);
  const double a = values[24];
  const double b = values[25];
  if (a == 0 && b == 0) return set_depth_scale(dataset, 1000, ScaleEvidence::kStated, file);
  for (FrameFiles& frame : dataset.frames)
    frame.decode_depth = infinitam_depth(frame.depth, calibration.is_affine, a, b, dataset.rig.depth.fx);
  set_depth_scale(dataset, 1, ScaleEvidence::kStated, file);
  dataset.containers.files.push_back(file);
}

}  // namespace

const Layout kInfinitamLayout{"InfiniTAM", is_infinitam, read_infinitam};

}  // namespace reconstruct
