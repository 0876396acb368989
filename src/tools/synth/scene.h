#pragma once

#include <functional>
#include <string_view>

#include "core/se3.h"
#include "core/setting.h"
#include "tools/synth/texture.h"

namespace reconstruct {

enum class Thing : uint8_t { kWall, kFloor, kCeiling, kTable, kCabinet, kPicture, kObject };
inline constexpr std::array kThingNames{"wall", "floor", "ceiling", "table", "cabinet", "picture", "object"};

/// A textured box in a world whose z axis points up. Walls and floors are thin boxes.
struct Box {
  Eigen::Vector3f centre;
  Eigen::Vector3f size;
  Eigen::Vector3f tint;  ///< RGB in [0, 1].
  float yaw = 0;         ///< rad
  float contrast = 1;    ///< Of the texture; 0 is blank.
  int pattern = 0;       ///< Boxes with the same number look the same.
  float texels_per_metre = 100;
  Thing thing = Thing::kWall;
  /// Along how many of its first axes it is round: 2 make it an upright cylinder, and 3 an ellipsoid.
  int round_axes = 0;

  Eigen::Isometry3f world_from_box() const {
    return Eigen::Translation3f(centre) * Eigen::AngleAxisf(yaw, Eigen::Vector3f::UnitZ());
  }
};

struct Scene {
  int variant = 0;
  std::function<Pose(double)> world_from_camera;  ///< Along the path, from 0 to 1.
  std::vector<Box> boxes;
  Texture texture{variant};
};

/// Yaw 0 looks along x. The tremor of a hand, which repeats `shakes` times along the path, is added.
Pose handheld(const Eigen::Vector3d& position, double yaw, double pitch, double shakes);

Words scene_names();

/// `frames` sets the size of "rooms" and the path in "room". Each `variant` has other furniture and textures.
/// Throws InputError for an unknown name.
Scene make_scene(std::string_view name, int frames, int variant);

}  // namespace reconstruct
