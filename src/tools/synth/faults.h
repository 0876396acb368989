#pragma once

#include "tools/synth/render.h"

namespace reconstruct {

/// What makes a generated recording less than ideal. Times are in seconds.
struct SensorFaults {
  double readout = 0;   ///< Of both shutters, from top to bottom.
  double lag = 0;       ///< By which colour is older than depth.
  double blur = 0;      ///< The exposure of colour.
  double baseline = 0;  ///< m: depth is taken so far to the right of colour, whose pose is the true one.
  double colour_zoom = 1;
  double depth_bend = 0;  ///< The share by which depth is longer in the corners than in the middle.
  int walkers = 0;
  double radial = 0;        ///< OpenCV's k1, of both cameras.
  double depth_offset = 0;  ///< Of inverse depth, 1/m.
  double vignette = 0;      ///< The share by which colour is darker in the corners than in the middle.
};

struct Sight {
  Image<Hit> depth;
  Image<Hit> colour;
};

/// What a faulty sensor sees at one time, before any noise. `path` gives world_from_camera at a time.
Sight render_faulty(const Scene& scene, const Camera& camera, const std::function<Pose(double)>& path,
                    double time, const SensorFaults& faults);

}  // namespace reconstruct
