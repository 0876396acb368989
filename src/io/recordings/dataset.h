#pragma once

#include <opencv2/core/mat.hpp>

#include "core/trajectory.h"
#include "io/containers/scratch_folder.h"
#include "io/file_watch.h"
#include "sensor/recording.h"

namespace reconstruct {

struct DatasetOptions {
  Setting<std::string> depth{"dataset.depth", "", any_text(), "",
                             "Which images are depth, where there is a choice: a bag's topic, or a home-made "
                             "folder's images as `inspect` lists them. Empty chooses by type and name."};
  Setting<std::string> colour{"dataset.colour", "", any_text(), "",
                              "The same for colour. `none` uses depth alone."};
  Setting<bool> device_poses{
      "dataset.device_poses",
      true,
      {},
      "",
      "Use the poses of the recorder's own tracker to start ours, to bridge its gaps, and as constraints."};

  Setting<bool> imu{"dataset.imu",
                    true,
                    {},
                    "",
                    "Use the recorder's gyroscope for rotation and its accelerometer for gravity, unless its "
                    "own poses are used, which hold both."};

  Setting<std::string> masks{"dataset.masks", "", any_path(), "",
                             "A folder of images, named or numbered like the frames, or one image for all. "
                             "Only non-zero pixels are used."};

  Setting<std::string> stereo_calibration{
      "dataset.stereo_calibration", "", any_path(), "",
      "The file that describes a stereo camera. Empty looks for it in or beside the dataset."};

  Setting<std::string> reference{
      "dataset.reference", "", any_path(), "",
      "A file of true poses to measure the result against, matched by time or else by "
      "row. Empty takes the dataset's own. The flag --reference sets it."};

  SettingList all() {
    return {&depth, &colour, &device_poses, &imu, &masks, &stereo_calibration, &reference};
  }
};

/// Gets an image that is not a plain image file. It throws InputError with the cause alone.
using Decoder = std::function<cv::Mat()>;

/// Where the parts of a frame are.
struct FrameFiles {
  double time = 0;      ///< The dataset's timestamp of the colour image, or else the number in the file name.
  fs::path colour;      ///< Empty without a photograph. For an image within a file, just a name.
  fs::path depth;       ///< Of a stereo camera, the right image.
  std::string problem;  ///< Set when the frame is known to be unusable.

  Decoder decode_colour;  ///< Where they are unset, the files are read as images.
  Decoder decode_depth;
  Decoder decode_confidence;
  fs::path confidence;
  fs::path mask;

  std::optional<double> depth_time;
  std::optional<Camera> camera;  ///< Its own intrinsics, stated like those of the rig's depth camera.
  std::optional<Pose> device_pose;

  Words twins;                       ///< Other images that had the time of one of these, and are left out.
  std::array<uint64_t, 4> states{};  ///< Of colour, depth, confidence and mask, when the dataset was opened.
};

/// What is known of the unit of depth.
enum class ScaleEvidence {
  kNone,  ///< It is a guess.
  /// It is the usual unit of a layout that people also imitate with other units.
  kConvention,
  kStated,  ///< By a file, by a recorder's format or by the user.
};

/// Where the unit of depth was found.
struct ScaleOrigin {
  ScaleEvidence evidence = ScaleEvidence::kStated;
  std::string source = "the layout";
};

/// Where the intrinsics were found.
struct CameraOrigin {
  std::string source;
  /// Why a file that is named as a camera could not be read. It is an error unless the user gives intrinsics.
  std::string problem;
  /// They are stated for the colour images, and depth shows the same view at another size, as on phones.
  bool is_for_colour = false;
  bool is_given = false;  ///< By the user, so they are never set aside.
};

/// The files that hold a recording's images, where those are not plain files in the user's folder.
struct Containers {
  std::vector<fs::path> files;          ///< Bags, videos and the like. An image within one has only a name.
  std::string streams;                  ///< The topics or tracks that are read from them.
  std::vector<ScratchFolder> unpacked;  ///< The content of archives, which lives as long as the dataset.
  FileWatch watch;                      ///< Of `files`, from when the dataset was opened.
};

/// A recording on disk, in whatever layout. It lists the frames, and holds no image.
struct Dataset {
  fs::path folder;  ///< As the user gave it; it may be a file.
  std::string layout;
  std::vector<FrameFiles> frames;
  Containers containers;

  Rig rig;  ///< A layout leaves what it does not know at 0.
  CameraOrigin camera_origin;
  ScaleOrigin scale_origin;
  Eigen::Vector2i colour_size{0, 0};    ///< 0 without colour.
  bool colour_is_unregistered = false;  ///< Set when that is known beforehand.
  bool world_y_is_up = false;           ///< The world of the device poses has gravity along −y.
  double median_depth = 0;              ///< Of a few frames, m.
  std::shared_ptr<const Imu> imu;
  Trajectory reference;  ///< For evaluation only.
  /// Set where the layout states reference poses for a body that carries the camera, as EuRoC does.
  Pose body_from_camera = Pose::Identity();

  /// The two cameras of a stereo recording. attach_matcher() then sets `rig` to the rectified left camera,
  /// and `match` to the function that turns a recorded pair into a frame with depth.
  std::optional<Rig> stereo;
  std::function<RecordedFrame(RecordedFrame)> match;

  Words findings;  ///< Each "what: where or how", for `inspect` and the log.
  Words warnings;
  std::vector<fs::path> cut_short;  ///< Files that lack their end. Each gets a warning.
  Words losses;  ///< Warnings about frames that are lost, which `input.strict` makes errors.
};

/// The depths that are used, m.
struct DepthRange {
  double nearest = 0;
  double furthest = 0;
};

/// Detects the layout of a folder, an archive or a recorder's file, and lists its frames.
Dataset list_dataset(const fs::path& path, const DatasetOptions& options = {});

/// The same, then applies the options and checks a few frames. Throws InputError when it is unusable.
Dataset open_dataset(const fs::path& path, const DatasetOptions& choices, const InputOptions& options,
                     const DepthRange& usable);

/// The dataset's frames, which are read when they are asked for. Reading one whose files have changed since
/// open_dataset() throws std::runtime_error. It keeps the reference. With `colour_width`,
/// colour may be smaller where that is quicker to decode, but no narrower than that.
Recording recording_of(const Dataset& dataset, int colour_width = 0);

/// The same, without depth where that would have to be computed.
Recording photographs_in(const Dataset& dataset);

/// Both images of a stereo frame, as they were recorded.
RecordedFrame read_pair(const FrameFiles& files);

}  // namespace reconstruct
