#pragma once

#include <vector>

#include "core/frame.h"
#include "kernels/arguments.h"

namespace reconstruct {

struct NormalMap {
  kernels::Triple<Plane> planes;

  kernels::Triple<PlaneIn> in() const { return {planes[0].in(), planes[1].in(), planes[2].in()}; }
};

struct DepthImage {
  Plane inverse_depth;
  Camera camera;
  float noise = 0;

  kernels::DepthView view() const { return {inverse_depth.in(), camera, noise}; }
  DepthImage halved() const;
  DepthImage filtered() const;
  NormalMap normals() const;
};

struct PyramidLevel {
  DepthImage depth;
  Plane intensity;  ///< Grey levels, 0 to 255.
};

/// Finest level first, down to about 40×30 pixels.
using Pyramid = std::vector<PyramidLevel>;

Pyramid build_pyramid(Frame frame, const Sensor& sensor);

}  // namespace reconstruct
