#include "pipeline/frames/joint_adjustment.h"

#include "core/log.h"
#include "core/parallel.h"
#include "pipeline/frames/keyframe_photographs.h"

namespace reconstruct {
namespace {

bool has_free_terms(const CalibratedRecording& recording) {
  return recording.corrections.prior.sigma != Terms{};
}

/// A lag of whole frames is removed by pairing the images anew, and the adjustment sees only the rest.
KeyframeImages::Device device_of(const CalibratedRecording& recording) {
  const Corrections& known = recording.corrections;
  KeyframeImages::Device device{
      {recording.recorded, known.path}, known.terms, known.prior, known.depth_gain()};
  device.terms[kernels::kColourFrameOffset] = 0;
  if (!has_free_terms(recording)) device.prior.centre = device.terms;
  return device;
}

}  // namespace

Edges add_landmarks(const Landmarks& landmarks, const Covisibility& covisible, PoseGraph& graph) {
  double pairs = 0;
  for (const std::vector<int>& partners : covisible) pairs += partners.size();
  Edges edges = landmarks.edges;
  for (PoseEdge& edge : edges) {
    edge.source += graph.world_from_node.size();
    edge.information *= std::max(pairs / covisible.size(), 1.0);
  }
  std::ranges::copy(landmarks.world_from_node, std::back_inserter(graph.world_from_node));
  return edges;
}

Adjustment adjust_with_sensors(const Tracking& tracking, const PoseGraph& graph,
                               const Covisibility& covisible, const OtherEdges& others,
                               const AlignmentOptions& alignment, const Machine& machine) {
  const std::vector<CalibratedRecording>& recordings = tracking.calibrated;
  if (std::ranges::none_of(recordings, has_free_terms))
    return adjust_keyframes(graph, covisible,
                            {keyframe_views(tracking.frames, tracking.odometry, alignment, machine)},
                            alignment, others);

  const Frames frames = Frames::joined(map_in_turn(recordings.size(), [&](size_t i) {
    return unwarped(recordings[i].recorded, recordings[i].corrections);
  }));
  const std::vector<int>& keyframes = tracking.odometry.keyframes();
  const std::vector<GreyPhotograph> photographs = keyframe_photographs(tracking);
  int finest = 0;
  for (const GreyPhotograph& photograph : photographs) finest = std::max(finest, photograph.camera.pixels());
  const ViewCache views(machine.cached_views(frames.sensor.camera, alignment, finest), [&](int keyframe) {
    return view_with_photograph(frames.load(keyframes[keyframe], WithColour::kNo),
                                frames.sensor_at(keyframes[keyframe]), photographs[keyframe],
                                alignment.samples());
  });
  KeyframeImages images{views,
                        map_in_turn(recordings.size(), [&](size_t i) { return device_of(recordings[i]); })};
  for (const int frame : keyframes) {
    const int recording = frames.recording_at(frame);
    images.origins.emplace_back(recording, frame - frames.first_of(recording));
  }
  // A stereo camera's range term also sets its scale. The images cannot see a change of that, so it is made
  // afterwards, and only where no other recording shares the world.
  for (size_t i = 0; recordings.size() > 1 && i < recordings.size(); ++i) {
    KeyframeImages::Device& device = images.devices[i];
    if (!recordings[i].corrections.is_stereo) continue;
    device.prior.centre[kernels::kRange] = device.terms[kernels::kRange];
    device.prior.sigma[kernels::kRange] = 0;
  }
  Adjustment adjustment = adjust_keyframes(graph, covisible, images, alignment, others);
  Corrections found = recordings.front().corrections;
  found.terms = adjustment.sensors.front().terms;
  for (Pose& pose : adjustment.world_from_node)
    pose.translation() *= images.devices.front().depth_gain / found.depth_gain();
  adjustment.size_change = (1 + adjustment.size_change) / found.depth_gain() - 1;
  return adjustment;
}

void report_adjustment(const Adjustment& adjustment, Words& warnings) {
  constexpr double kNotableLoss = 0.05;
  constexpr double kNotableSize = 0.005;
  if (const std::optional<double>& gain = adjustment.held_out_gain) {
    log::info("  other pairs fit {:.1f}% better{}", 100 * *gain,
              *gain < 0 ? ", so the graph's poses are kept" : "");
    if (*gain < -kNotableLoss)
      warnings.emplace_back(
          "the joint adjustment did not help on the pairs of frames that judged it, so the graph's poses are "
          "kept");
  } else {
    log::info("  no pair is left to judge it");
  }
  if (std::abs(adjustment.size_change) > kNotableSize)
    warnings.push_back(fmt::format(
        "calibrating the sensor makes the model {:.1f}% {} than the stated sensor would; "
        "calibration.sensor=false keeps that one",
        100 * std::abs(adjustment.size_change), adjustment.size_change > 0 ? "larger" : "smaller"));
}

std::vector<CalibratedRecording> recalibrated(std::vector<CalibratedRecording> recordings,
                                              const Adjustment& adjustment) {
  for (size_t i = 0; i < adjustment.sensors.size(); ++i) {
    auto& [recorded, corrections, basis, camera_file, imu] = recordings[i];
    if (!has_free_terms(recordings[i])) continue;
    const float frame_offset = corrections.terms[kernels::kColourFrameOffset];
    corrections.terms = adjustment.sensors[i].terms;
    corrections.terms[kernels::kColourFrameOffset] = frame_offset;
    camera_file = camera_file_text({corrections.terms, corrections.noise,
                                    groups_that_differ(corrections.terms, corrections.prior.centre),
                                    adjustment.held_out_gain.value_or(0), adjustment.sensors[i].sigma},
                                   basis);
  }
  return recordings;
}

}  // namespace reconstruct
