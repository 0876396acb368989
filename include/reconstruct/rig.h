#pragma once

#include <array>
#include <vector>

namespace reconstruct {

/// A rigid motion as a 4×4 matrix, row by row, in metres. It is named target_from_source.
using Matrix4 = std::array<double, 16>;
inline constexpr Matrix4 kIdentity{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

/// A pinhole camera: x right, y down, z forward, with pixel centres at whole coordinates.
struct Camera {
  int width = 0;
  int height = 0;
  float fx = 0;
  float fy = 0;
  float cx = 0;
  float cy = 0;

  constexpr int pixels() const { return width * height; }

  /// The camera of an image whose pixels are 2×2 blocks of this one's.
  constexpr Camera halved() const {
    return {width / 2, height / 2, fx / 2, fy / 2, (cx - 0.5F) / 2, (cy - 0.5F) / 2};
  }
};

/// How a lens bends the pinhole's rays, in OpenCV's models and order. The default bends none.
struct Lens {
  enum class Model {
    kRational,  ///< k1, k2, p1, p2, k3, k4, k5, k6; Brown-Conrady's has the first four or five.
    kFisheye,   ///< k1, k2, k3, k4 of the equidistant model.
  };

  Model model = Model::kRational;
  std::array<double, 8> coefficients{};
};

struct ColourCamera {
  Camera camera;
  Lens lens;
  Matrix4 colour_from_depth = kIdentity;
};

/// The cameras that a recording was made with.
struct Rig {
  Camera depth;
  Lens depth_lens;
  double depth_scale = 1;  ///< Units of the depth images per metre.
  /// At most two. With none, colour is taken to show the view of depth, at any size. With a depth camera,
  /// only the first is used. If `depth` has no size, the two are the left and right cameras of a stereo pair.
  std::vector<ColourCamera> colours;
};

}  // namespace reconstruct
