#pragma once

#include <optional>

#include "core/setting.h"
#include "reconstruct/recording.h"
#include "sensor/depth_warp.h"
#include "sensor/lens.h"

namespace reconstruct {

struct PreprocessOptions {
  Setting<int> max_pixels{
      "preprocess.max_pixels", 150000, between(1000, 16e6), "pixels",
      "Images are halved until they have at most this many pixels. All later stages work at that size."};
  Setting<double> min_depth{"preprocess.min_depth", 0.1, between(0.01, 1000), "m",
                            "Nearer measurements are ignored."};
  Setting<double> max_depth{"preprocess.max_depth", 8, between(0.1, 1000), "m",
                            "Further measurements are ignored."};
  Setting<double> depth_noise{
      "preprocess.depth_noise", 0.0015, between(1e-5, 0.1), "m",
      "The least noise of depth that is assumed: σ(z) is this times z² + 0.5. Odometry measures the true "
      "curve, which then sets every weight and tolerance on depth."};
  Setting<int> min_confidence{
      "preprocess.min_confidence", 1, between(0, 2), "level",
      "Where the recorder rates its depth as low (0), medium (1) or high (2), lower levels are ignored."};
  Setting<bool> filter{"preprocess.filter", true, {}, "", "Smooth depth with a bilateral filter."};

  Setting<std::string> follow{"preprocess.follow", "scene", one_of({"scene", "object"}), "",
                              "With `object`, a camera that stands still ignores whatever stands still too, "
                              "and follows what moves, as on a turntable."};

  SettingList all() {
    return {&max_pixels, &min_depth, &max_depth, &depth_noise, &min_confidence, &filter, &follow};
  }
};

/// A frame as one pinhole camera would have recorded both of its images.
struct IdealFrame {
  Plane inverse_depth;  ///< 1/m, 0 where there is no usable measurement.
  Image<Rgb> colour;    ///< Empty for a frame that has none.
};

/// Turns recorded frames into those of one ideal pinhole, by undoing units, lens distortion, changing focus,
/// and the offset between the cameras.
///
/// Where the cameras share a centre, colour is resampled into the depth camera. Where they stand apart, depth
/// is rendered into the colour camera, since only depth can tell what is occluded.
class Rectifier {
 public:
  Rectifier(Rig rig, const PreprocessOptions& options);

  /// The camera of the ideal frames.
  const Camera& camera() const { return camera_; }
  Pose depth_from_ideal() const;

  /// Throws InputError when the images do not fit the rig.
  IdealFrame operator()(RecordedFrame frame) const;

  /// The same for depth alone. It moves the depth out of `frame`.
  Plane ideal_depth(RecordedFrame& frame) const;

  /// Maps a box in a recorded colour image of this size into `ideal`, which is camera() at any resolution.
  Eigen::AlignedBox2f box_in(const Camera& ideal, const Eigen::AlignedBox2f& box,
                             const Eigen::Vector2i& size) const;

  /// Resamples a label image of the recorded colour view, at any resolution, into `ideal`. Pixels outside it
  /// get −1.
  Image<int32_t> labels_in(const Camera& ideal, const Image<int32_t>& labels) const;

 private:
  Image<Rgb> ideal_colour(RecordedFrame& frame) const;

  Rig rig_;
  PreprocessOptions options_;
  Camera camera_;
  std::optional<DepthWarp> warp_;  ///< Where the cameras stand apart.
  ColourCamera colour_;            ///< At the size that colour is shrunk to before its map applies.
  PixelMap depth_map_;
  PixelMap colour_map_;
};

/// The ideal camera, halved to the size at which all later stages work.
Camera working_camera(Camera camera, const PreprocessOptions& options);

/// Inverse depth of the pinhole `camera`, as `other` sees it from the same pose: by the nearest pixel.
Plane depth_seen_by(const Camera& other, const Plane& inverse_depth, const Camera& camera);

/// Whether an image is nearly black, and has less contrast than its noise once that is averaged out.
bool is_dark(const Image<uint8_t>& grey);

/// The median depth in metres, or 0 without any.
float median_depth(const Plane& inverse_depth);
float largest_depth(const Plane& inverse_depth);

}  // namespace reconstruct
