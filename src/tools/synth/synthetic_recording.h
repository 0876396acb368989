#pragma once

#include "reconstruct/recording.h"
#include "tools/synth/faults.h"

namespace reconstruct {

struct SynthOptions {
  std::string scene = "room";
  int frames = 300;
  int seed = 1;
  int width = 640;   ///< The height is three quarters of it.
  double noise = 1;  ///< Times that of a Kinect; 0 gives exact images at one exposure.
  Camera camera;     ///< When it has a size, it is used instead of the Kinect-like one of that width.
  int variant = 0;   ///< Of the furniture and the textures.
  SensorFaults faults;
  /// The baseline, in metres, of a stereo camera that takes the place of the RGB-D one. It has no faults.
  double stereo = 0;
  bool fisheye = false;      ///< Of that camera.
  double wrong_labels = -1;  ///< The share of each label image that is wrong. Negative for no such images.
  std::string sensor = "kinect";  ///< Or "stereo" or "time-of-flight": the kind of the noise of depth.
  bool imu = false;
};

/// A generated RGB-D recording with exact poses. The first camera defines the world frame.
class SyntheticRecording {
 public:
  static constexpr double kDepthScale = 5000;
  static constexpr double kImuDelay = 0.012;                         ///< s
  static constexpr std::array kGyroscopeBias{0.004, -0.003, 0.002};  ///< rad/s

  struct Images {
    Image<uint16_t> depth;
    Image<Rgb> colour;
  };

  explicit SyntheticRecording(SynthOptions options);

  int size() const { return options_.frames; }
  const Camera& camera() const { return camera_; }
  /// In whole microseconds, as a file gives it.
  static double time(int frame) { return std::round(1e6 * (1 + frame / 30.0)) / 1e6; }
  Pose world_from_camera(int frame) const;

  /// Depth has noise that grows with z², is quantised in disparity, and has holes at edges and grazing
  /// angles. Colour has noise and a drifting exposure.
  Images images(int frame) const;

  /// The Thing at each pixel. Wrong ones come in patches, as a network's do.
  Image<uint16_t> labels(int frame) const;
  bool has_labels() const { return options_.wrong_labels >= 0; }
  /// That whose surface is nearest to each point of the world.
  std::vector<int> true_labels(const Points& points) const;

  /// The right camera of a stereo pair is a little turned and off level, as real ones are.
  Rig rig() const;
  RecordedFrame frame(int index) const;
  /// At 200 Hz, with x forward and z up, and with noise, bias and delay. Null unless the options ask for it.
  std::shared_ptr<const Imu> imu() const;
  /// Its frames are rendered when they are asked for. It keeps a reference to this.
  Recording recording() const;

  /// Exact points and normals, about 1 cm apart, on the surface that the path shows.
  Cloud true_surface() const;

 private:
  Pose scene_from_camera(double frame) const;
  RecordedFrame stereo_frame(int index) const;

  SynthOptions options_;
  Scene scene_;
  Camera camera_;
  Image<Eigen::Vector3f> rays_;  ///< Of either camera of a stereo pair.
};

}  // namespace reconstruct
