#pragma once

#include "model/depth_witness.h"
#include "model/surface.h"

namespace reconstruct {

/// Small copies of some frames, which tell where no surface can be.
class FreeSpace {
 public:
  /// Takes a bounded number of the frames `posed`, among those that may show the mesh.
  FreeSpace(const Frames& frames, const std::vector<FramePose>& poses, const std::vector<int>& posed,
            const Mesh& mesh);

  /// How much speaks against a triangle; above 1 it is ruled out. That is depth which was measured through
  /// it. Where the sensor measured none, the photographs decide: a black door looks the same from everywhere,
  /// and the room beyond an open one shifts.
  float objection_to(const Surface& surface, const Triangle& corners) const;

 private:
  struct Witness {
    DepthWitness depth;
    Image<uint8_t> pattern;  ///< Of the same size, or empty.
  };

  std::vector<std::optional<Witness>> witnesses_;
};

}  // namespace reconstruct
