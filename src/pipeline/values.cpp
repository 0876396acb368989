#include "pipeline/values.h"

namespace reconstruct {

Edges Tracking::device_edges() const {
  Edges edges;
  for (const DeviceConstraints& device : devices)
    edges.insert(edges.end(), device.edges.begin(), device.edges.end());
  return edges;
}

ViewCache Tracking::keyframe_views(const AlignmentOptions& alignment, const Machine& machine) const {
  constexpr size_t kBytesPerPixel = 13;  // Two planes of floats with their margins, on all levels.
  constexpr size_t kBytesPerSample = 64;
  constexpr size_t kMinViews = 32;
  const size_t view_bytes =
      kBytesPerPixel * frames.sensor.camera.pixels() + kBytesPerSample * alignment.samples();
  return {std::max(machine.memory / 4 / view_bytes, kMinViews),
          [this, backend = machine.backend, samples = alignment.samples()](int keyframe) {
            return View(load_pyramid(frames, odometry.keyframes()[keyframe], *backend), samples);
          }};
}

}  // namespace reconstruct
