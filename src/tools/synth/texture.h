#pragma once

#include <Eigen/Core>

#include "core/image.h"

namespace reconstruct {

/// A pattern that repeats, of overlapping shapes of many sizes, which give both gradients and corners.
class Texture {
 public:
  /// Variant 0 has upright rectangles and discs in faint colours. The others mix in lines, letters, turned
  /// shapes, plain patches and stronger colours, each in its own proportions.
  explicit Texture(int variant);

  /// RGB about 0, at a position in texels.
  Eigen::Vector3f at(float u, float v) const;

 private:
  Image<std::array<float, 3>> texels_;
};

}  // namespace reconstruct
