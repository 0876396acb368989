#pragma once

#include <random>
#include <span>

#include "tools/synth/scene.h"

namespace reconstruct {

inline constexpr float kRoomLength = 5;  ///< m
inline constexpr float kRoomWidth = 4;
inline constexpr float kRoomHeight = 2.6F;

/// Adds walls and furniture to a scene, about a point on the x axis. The same seed gives the same room.
class SceneBuilder {
 public:
  using Vector = Eigen::Vector3f;

  SceneBuilder(Scene& scene, float x, int seed)
      : scene_(scene), origin_(x, 0, 0), random_(seed + 1 + 1000U * scene.variant) {
    random_.discard(5);
  }

  float uniform(float low, float high) {
    return low + (high - low) * static_cast<float>(random_() % 1000) / 1000;
  }

  void add(const Vector& centre, const Vector& size, float contrast, float yaw = 0) {
    const Vector tint{uniform(0.55F, 1), uniform(0.55F, 1), uniform(0.55F, 1)};
    scene_.boxes.push_back(
        {origin_ + centre, size, tint, yaw, contrast, static_cast<int>(random_() % 100000)});
    if (scene_.variant != 0) scene_.boxes.back().texels_per_metre = uniform(80, 260);
  }

  void add_round(const Vector& centre, const Vector& size, int axes) {
    add(centre, size, 1);
    scene_.boxes.back().round_axes = axes;
  }

  /// Says what the boxes that were added last are. The others are walls.
  void name_last(size_t count, Thing thing) {
    for (Box& box : std::span(scene_.boxes).last(count)) box.thing = thing;
  }

  /// Floor, ceiling and the two long walls.
  void add_shell(float length, float width) {
    add({0, 0, -0.05F}, {length, width, 0.1F}, 0.7F);
    name_last(1, Thing::kFloor);
    add({0, 0, kRoomHeight + 0.05F}, {length, width, 0.1F}, 0.2F);
    name_last(1, Thing::kCeiling);
    for (const float side : {-1, 1})
      add({0, side * (width / 2 + 0.05F), kRoomHeight / 2}, {length, 0.1F, kRoomHeight}, 0.5F);
  }

  void add_end_wall(float side, bool with_door) {
    const float x = side * (kRoomLength / 2 - 0.05F);
    if (!with_door) return add({x, 0, kRoomHeight / 2}, {0.1F, kRoomWidth, kRoomHeight}, 0.5F);
    for (const float y : {-1.3F, 1.3F}) add({x, y, kRoomHeight / 2}, {0.1F, 1.4F, kRoomHeight}, 0.5F);
    add({x, 0, 2.35F}, {0.1F, 1.2F, 0.5F}, 0.5F);
  }

  void add_table(float x, float y) {
    add({x, y, 0.72F}, {1.2F, 0.7F, 0.06F}, 0.6F);
    for (const float side : {-0.52F, 0.52F}) add({x + side, y, 0.345F}, {0.08F, 0.6F, 0.69F}, 0.4F);
    name_last(3, Thing::kTable);
    for (const float along : {-0.35F, 0.25F}) {
      const float height = uniform(0.12F, 0.35F);
      add({x + along, y, 0.75F + height / 2}, {uniform(0.15F, 0.35F), uniform(0.15F, 0.3F), height}, 1,
          uniform(0, 1.5F));
      name_last(1, Thing::kObject);
    }
  }

  void add_cabinet(float x, float y) {
    const float height = uniform(0.5F, 1.7F);
    add({x, y, height / 2}, {uniform(0.45F, 0.8F), uniform(0.35F, 0.5F), height}, 0.9F, uniform(-0.5F, 0.5F));
    name_last(1, Thing::kCabinet);
  }

  /// Dark, in a wall along x.
  void add_door_frame(float x, float y) {
    for (const float side : {-0.45F, 0.45F}) add({x + side, y, 1}, {0.1F, 0.04F, 2}, 0);
    add({x, y, 2.05F}, {1, 0.04F, 0.1F}, 0);
    for (Box& box : std::span(scene_.boxes).last(3)) box.tint = {0.35F, 0.25F, 0.2F};
  }

  /// Small things, whose outlines hide and reveal what lies behind them.
  void add_clutter() {
    for (int i = 0; i < 30; ++i) {
      const Vector centre{uniform(-2.3F, 2.3F), (i % 2 == 0 ? 1 : -1) * uniform(1.2F, 1.9F),
                          uniform(0, 1.7F)};
      const Vector size{uniform(0.03F, 0.4F), uniform(0.03F, 0.3F), uniform(0.03F, 0.5F)};
      const float contrast = uniform(0.2F, 1.4F);
      add(centre, size, contrast, uniform(0, 3));
      name_last(1, Thing::kObject);
      scene_.boxes.back().tint *= uniform(0.2F, 1.4F);
    }
  }

  /// Furniture stands along the long walls, which leaves the way between the doors free.
  void add_room(bool door_behind, bool door_ahead) {
    add_shell(kRoomLength, kRoomWidth);
    for (const float side : {-1, 1}) {
      add_table(side * uniform(0.2F, 0.6F), side * 1.6F);
      add_cabinet(-side * uniform(0.7F, 1.0F), side * 1.6F);
      for (const float x : {-1.95F, 1.95F}) add_cabinet(x, side * uniform(1.1F, 1.5F));
      add({uniform(-1, 1), side * 1.98F, 1.6F}, {0.9F, 0.06F, 0.6F}, 1.2F);
      name_last(1, Thing::kPicture);
    }
    if (scene_.variant != 0) add_clutter();
    add_end_wall(-1, door_behind);
    add_end_wall(1, door_ahead);
  }

 private:
  Scene& scene_;
  Vector origin_;
  std::minstd_rand random_;
};

}  // namespace reconstruct
