// The inertial topics of a bag.
#include "io/recordings/bags/bag_topics.h"
#include "io/recordings/imu_files.h"

namespace reconstruct {
namespace {

struct InertialStream {
  std::string topic;
  std::vector<ImuSample> samples;
  std::optional<Pose> camera_from_imu;
};

/// At the sensor's own times, where a recorder's notes have them. A stream on another clock than the frames
/// is brought to theirs by when the bag received both.
std::vector<ImuSample> on_clock_of_frames(const BagIndex& bag, const std::string& name,
                                          const std::vector<ImuTopic::Reading>& readings,
                                          const std::string& images, const std::vector<FrameFiles>& frames) {
  constexpr double kSameClock = 0.5;  // s: the largest delay that the fit looks for
  const bool has_notes = bag.vendor.stamp(name, readings.front().received).has_value();
  std::vector<ImuSample> samples;
  double stamps_ahead = 0;
  for (const auto& [sample, received] : readings) {
    const std::optional<double> time = has_notes ? bag.vendor.stamp(name, received) : sample.time;
    if (!time) continue;
    samples.push_back({*time, sample.value});
    stamps_ahead = *time - received;
  }
  if (samples.front().time - kSameClock < frames.back().time &&
      samples.back().time + kSameClock > frames.front().time)
    return samples;
  const double frames_ahead = frames.back().time - bag.images.at(images).received.back();
  for (ImuSample& sample : samples) sample.time += frames_ahead - stamps_ahead;
  return samples;
}

/// A driver may publish each sensor in a topic of its own, and both together in a third. Those whose place on
/// the rig is stated come first, then those with more samples.
InertialStream choose_stream(const BagIndex& bag, std::vector<ImuTopic::Reading> ImuTopic::*kind,
                             const std::string& images, const std::vector<FrameFiles>& frames) {
  InertialStream best;
  for (const auto& [name, topic] : bag.imus) {
    const std::optional<Pose> motion = bag.image_from_imu(images, name);
    if (!(topic.*kind).empty() && std::pair(motion.has_value(), (topic.*kind).size()) >
                                      std::pair(best.camera_from_imu.has_value(), best.samples.size()))
      best = {name, on_clock_of_frames(bag, name, topic.*kind, images, frames), motion};
  }
  return best;
}

}  // namespace

void read_imu_topics(const BagIndex& bag, const std::string& images, Dataset& dataset) {
  if (dataset.frames.empty()) return;
  const InertialStream rates = choose_stream(bag, &ImuTopic::gyroscope, images, dataset.frames);
  InertialStream forces = choose_stream(bag, &ImuTopic::accelerometer, images, dataset.frames);
  if (rates.camera_from_imu && forces.camera_from_imu) {
    const Eigen::Matrix3d turn = (rates.camera_from_imu->inverse() * *forces.camera_from_imu).linear();
    for (ImuSample& sample : forces.samples)
      Eigen::Vector3d::Map(sample.value.data()) = turn * Eigen::Vector3d(sample.value.data());
  }
  const InertialStream& leading = rates.samples.empty() ? forces : rates;
  Imu imu{rates.samples, forces.samples};
  if (leading.camera_from_imu) imu.camera_from_imu = to_matrix(*leading.camera_from_imu);
  add_imu(
      leading.topic == forces.topic || forces.topic.empty() ? leading.topic
                                                            : rates.topic + " and " + forces.topic,
      [&] { return imu; }, dataset);
}

}  // namespace reconstruct
