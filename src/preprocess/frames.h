#pragma once

#include <functional>

#include "preprocess/pyramid.h"

namespace reconstruct {

/// A preprocessed recording, and the back end to work on it with.
struct Frames {
  Sensor sensor;
  int count = 0;
  std::function<Frame(int, WithColour)> load;  ///< By position, from any thread.
  const Backend* backend = &cpu_backend();

  Pyramid pyramid(int position) const {
    return build_pyramid(load(position, WithColour::kNo), sensor, *backend);
  }
};

}  // namespace reconstruct
