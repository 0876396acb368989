#pragma once

#include <functional>
#include <optional>

#include "model/texture/visibility.h"
#include "sensor/photograph.h"

namespace reconstruct {

/// The full-size photographs of a recording. They are decoded when they are needed and none is kept, so
/// memory does not depend on their number.
struct Photographs {
  std::function<Camera(int frame)> camera_of;  ///< As far as it is known without decoding.
  /// Calls visit(i, photograph) for each of some frames, in parallel. The frames ascend.
  std::function<void(const std::vector<int>& frames,
                     const std::function<void(size_t, const Photograph&)>& visit)>
      for_each;
};

/// What a mesh is textured from.
struct TextureSources {
  const Mesh& mesh;
  const std::vector<Shot>& shots;
  const Frames& frames;
  const Photographs& photographs;
  Renderer renderer{mesh};
  /// Each is needed three times. Those of the first shots are kept, in about 64 MB.
  size_t kept = 64e6 / (3 * frames.sensor.camera.pixels());
  mutable std::vector<std::optional<Visibility>> visibilities{std::min(kept, shots.size())};

  Camera camera_of(size_t shot) const { return photographs.camera_of(shots[shot].frame); }

  /// One thread at a time may ask for each shot.
  Visibility visibility_of(size_t shot) const;
  void forget_visibilities() const { visibilities.clear(); }

  /// For the shots that are `wanted`, in parallel, showing progress as `task`.
  void for_each(const std::string& task, const std::function<bool(size_t)>& wanted,
                const std::function<void(size_t, const Photograph&, const Visibility&)>& visit) const;
};

}  // namespace reconstruct
