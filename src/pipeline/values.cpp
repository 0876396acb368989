#include "pipeline/values.h"

namespace reconstruct {

Edges Tracking::device_edges() const {
  Edges edges;
  for (const DeviceConstraints& device : devices)
    edges.insert(edges.end(), device.edges.begin(), device.edges.end());
  return edges;
}

size_t Machine::cached_views(const Camera& camera, const AlignmentOptions& alignment,
                             int photograph_pixels) const {
  constexpr size_t kBytesPerPixel = 13;  // Two planes of floats with their margins, on all levels.
  constexpr size_t kBytesPerSample = 64;
  constexpr size_t kMinViews = 32;
  const size_t view_bytes = kBytesPerPixel * camera.pixels() + kBytesPerSample * alignment.samples() +
                            sizeof(float) * photograph_pixels;
  return std::max(memory / 4 / view_bytes, kMinViews);
}

ViewCache keyframe_views(const Frames& frames, const Odometry& odometry, const AlignmentOptions& alignment,
                         const Machine& machine) {
  return {machine.cached_views(frames.sensor.camera, alignment),
          [&, backend = machine.backend, samples = alignment.samples()](int keyframe) {
            return View(load_pyramid(frames, odometry.keyframes()[keyframe], *backend), samples);
          }};
}

}  // namespace reconstruct
