// Azure Kinect's Matroska files: the tracks COLOR and DEPTH, and the attachment calibration.json.
#include "io/byte_reader.h"
#include "io/containers/video.h"
#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

bool is_azure_kinect(const fs::path& file) { return file_starts_with(file, "\x1A\x45\xDF\xA3"); }

/// sensor_from_depth
Pose from_kinect_depth(const Document& sensor) {
  const std::vector<double> r = sensor.at("Rt").at("Rotation").numbers(9);
  const std::vector<double> t = sensor.at("Rt").at("Translation").numbers(3);
  const std::optional<Pose> pose = pose_from_matrix(
      Matrix4{r[0], r[1], r[2], t[0], r[3], r[4], r[5], t[1], r[6], r[7], r[8], t[2], 0, 0, 0, 1});
  if (!pose) sensor.at("Rt").reject_value("is not a rigid motion");
  return *pose;
}

/// The calibration is in shares of the whole sensor. A mode bins that to `sensor`, and cuts its image out at
/// `corner`.
ColourCamera kinect_camera(const Document& calibration, const VideoTrack& track, const cv::Size2d& sensor,
                           const cv::Point2d& corner) {
  // cx, cy, fx, fy, k1 to k6, a centre of distortion that is always 0, p2, p1.
  const std::vector<double> v = calibration.at("Intrinsics").at("ModelParameters").numbers(14);
  const Camera camera = pinhole(v[2] * sensor.width, v[3] * sensor.height,
                                v[0] * sensor.width - corner.x - 0.5, v[1] * sensor.height - corner.y - 0.5);
  return {with_size(camera, track.width, track.height),
          rational_lens(std::array{v[4], v[5], v[13], v[12], v[6], v[7], v[8], v[9]}),
          to_matrix(from_kinect_depth(calibration))};
}

/// The wide modes show the whole square sensor, and the narrow ones 640×576 of its 1024×1024.
ColourCamera kinect_depth_camera(const Document& calibration, const VideoTrack& track) {
  if (track.width == track.height)
    return kinect_camera(calibration, track, cv::Size2d(track.width, track.height), {});
  const double scale = track.width / 640.0;
  return kinect_camera(calibration, track, cv::Size2d(1024, 1024) * scale, cv::Point2d(192, 180) * scale);
}

/// Every mode shows the sensor's whole width, and the middle of its height.
ColourCamera kinect_colour_camera(const Document& calibration, const VideoTrack& track) {
  const double height = track.width * calibration.at("SensorHeight").number() /
                        std::max(calibration.at("SensorWidth").number(), 1.0);
  return kinect_camera(calibration, track, cv::Size2d(track.width, height), {0, (height - track.height) / 2});
}

StampedFiles frames_of_track(const std::shared_ptr<VideoTrack>& track, const fs::path& name) {
  StampedFiles frames;
  for (size_t i = 0; track && i < track->times.size(); ++i)
    frames.push_back({track->times[i], name / std::to_string(i), [track, i] { return track->frame(i); }});
  return one_per_time(std::move(frames));
}

/// A packet holds samples of the accelerometer and the gyroscope in turn, each as the device's time in ns and
/// three floats. The packet's own time is that of its first sample.
Imu read_kinect_imu(const fs::path& file, const Document& calibration) {
  constexpr size_t kPairBytes = 40;
  Imu imu;
  for_each_packet(file, "IMU", [&](double time, std::string_view bytes) {
    std::optional<double> start;
    for (ByteReader reader(bytes); reader.left() >= kPairBytes;) {
      for (std::vector<ImuSample>* samples : {&imu.accelerometer, &imu.gyroscope}) {
        const double stamp = 1e-9 * reader.read<uint64_t>();
        start = start.value_or(stamp - time);
        samples->push_back(
            {stamp - *start, {reader.read<float>(), reader.read<float>(), reader.read<float>()}});
      }
    }
  });
  if (const std::optional<Document> sensors = calibration.find("InertialSensors")) {
    for (const Document& sensor : sensors->items()) {
      if (sensor.at("SensorType").text().ends_with("Gyro"))
        imu.camera_from_imu = to_matrix(from_kinect_depth(sensor).inverse());
    }
  }
  return imu;
}

void read_azure_kinect(const fs::path& file, const DatasetOptions& /*options*/, Dataset& dataset) {
  const std::shared_ptr<VideoTrack> depth = VideoTrack::open(file, "DEPTH");
  if (!depth)
    reject_file(
        file,
        "has no track called DEPTH, so it is not an Azure Kinect's recording, or was made with depth off");
  const std::shared_ptr<VideoTrack> colour = VideoTrack::open(file, "COLOR");
  pair_streams(frames_of_track(colour, file / "COLOR"), frames_of_track(depth, file / "DEPTH"), dataset);
  if (depth->cut_short) dataset.cut_short.push_back(file);
  report_lost_frames(*depth, file, dataset);
  dataset.containers.files.push_back(file);
  dataset.rig.depth_scale = 1000;

  const std::string text = video_attachment(file, "calibration.json");
  if (text.empty()) return;
  const Document calibration =
      Document::from_json(text.substr(0, text.find('\0')), file / "calibration.json");
  for (const Document& camera : calibration.at("CalibrationInformation").at("Cameras").items()) {
    const std::string purpose = camera.at("Purpose").text();
    if (purpose.ends_with("Depth")) {
      const ColourCamera found = kinect_depth_camera(camera, *depth);
      set_camera(dataset, found.camera, file / "calibration.json");
      dataset.rig.depth_lens = found.lens;
    } else if (purpose.ends_with("PhotoVideo") && colour) {
      dataset.rig.colours = {kinect_colour_camera(camera, *colour)};
    }
  }
  add_imu(
      file / "IMU", [&] { return read_kinect_imu(file, calibration.at("CalibrationInformation")); }, dataset);
}

}  // namespace

const Layout kAzureKinectLayout{"Azure Kinect", is_azure_kinect, read_azure_kinect};

}  // namespace reconstruct
