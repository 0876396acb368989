#pragma once

#include "core/se3.h"
#include "sensor/frame.h"

namespace reconstruct {

/// A frame, generated or real, under other light: dimmer, from a warm and a cold lamp, with soft shadows and
/// another tone curve. The light is fixed to the world, so all frames of a recording agree on it.
/// `amount` fades from the recorded light at 0 to the new at 1.
Frame relit(Frame frame, const Sensor& sensor, const Pose& world_from_camera, double amount = 1);

}  // namespace reconstruct
