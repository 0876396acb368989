#pragma once

#include "fusion/surfel_map.h"
#include "sensor/preprocess.h"
#include "tools/synth/synthetic_recording.h"

namespace reconstruct::benchmarks {

inline const SyntheticRecording& room() {
  static const SyntheticRecording recording({});
  return recording;
}

inline const Sensor& room_sensor() {
  static const Sensor sensor{working_camera(room().camera(), {}), 0.0015F, 2};
  return sensor;
}

/// At the default working resolution, 320×240.
inline Frame room_frame(int index) {
  return working_frame(Rectifier(room().rig(), {})(room().frame(index)), room().camera(), {});
}

inline std::vector<PosedFrame> room_batch() {
  std::vector<PosedFrame> batch;
  for (int index = 0; index < 36; index += 3) {
    Frame frame = room_frame(index);
    batch.push_back({{std::move(frame.inverse_depth), room_sensor().camera, room_sensor().depth_noise},
                     std::move(frame.colour),
                     room().world_from_camera(index)});
  }
  return batch;
}

}  // namespace reconstruct::benchmarks
