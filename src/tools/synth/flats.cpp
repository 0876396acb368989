#include "tools/synth/flats.h"

#include "tools/synth/scene_builder.h"

namespace reconstruct {
namespace {

using Corner = Eigen::Vector2f;
constexpr float kWallThickness = 0.06F;  // Of each room's own half of it.

/// A door or a window: the wall's number, the distances from its first corner, and the heights.
struct Aperture {
  size_t wall = 0;
  float from = 0;
  float to = 0;
  float bottom = 0;
  float top = 2.05F;
};

/// Walls outside an anticlockwise outline, with a picture on the first.
void add_walls(SceneBuilder& builder, const std::vector<Corner>& outline, float floor, float height,
               const std::vector<Aperture>& apertures = {}) {
  for (size_t i = 0; i < outline.size(); ++i) {
    const Corner side = outline[(i + 1) % outline.size()] - outline[i];
    const Corner along = side.normalized();
    const auto add_part = [&](float from, float to, float bottom, float top, float depth = kWallThickness) {
      const Corner middle = outline[i] + (from + to) / 2 * along + depth / 2 * Corner(along.y(), -along.x());
      if (top > bottom)
        builder.add({middle.x(), middle.y(), floor + (bottom + top) / 2},
                    {to - from, std::abs(depth), top - bottom}, 0.6F, std::atan2(along.y(), along.x()));
    };
    float reached = 0;
    for (const auto& [wall, from, to, bottom, top] : apertures) {
      if (wall != i) continue;
      add_part(std::exchange(reached, to), from, 0, height);
      add_part(from, to, 0, bottom);
      add_part(from, to, top, height);
    }
    add_part(reached, side.norm(), 0, height);
    if (i == 0) add_part(0.5F, 1.3F, 1.3F, 1.9F, -0.03F);
  }
}

/// Its underside is at `height`.
void add_slab(SceneBuilder& builder, const Corner& low, const Corner& high, float height) {
  builder.add({(low + high).x() / 2, (low + high).y() / 2, height + 0.1F},
              {(high - low).x(), (high - low).y(), 0.2F}, 0.6F);
}

/// An open box of 50 cm each way.
void add_crate(SceneBuilder& builder, float x, float y) {
  for (const float side : {-0.24F, 0.24F}) {
    builder.add({x + side, y, 0.15F}, {0.02F, 0.5F, 0.3F}, 1);
    builder.add({x, y + side, 0.15F}, {0.5F, 0.02F, 0.3F}, 1);
  }
}

Scene tour_of(std::vector<Eigen::Vector3d> stops, int variant) {
  return {variant, [stops = std::move(stops)](double t) {
            constexpr double kTurning = 0.75;  // Of the time at a stop and on the way to the next.
            const double progress = t * (stops.size() - 1 + kTurning);
            const size_t stop = progress;
            const double turns = 2 * std::min((progress - stop) / kTurning, 1.0);
            const double walked = std::max((progress - stop - kTurning) / (1 - kTurning), 0.0);
            const Eigen::Vector3d way = stops[std::min(stop + 1, stops.size() - 1)] - stops[stop];
            const double yaw = 2 * std::numbers::pi * turns;
            const Eigen::Vector3d arm(0.2 * std::cos(yaw), 0.2 * std::sin(yaw), 0);
            const double pitch = -0.1 - 0.45 * std::tanh(3 * std::sin(yaw / 2));
            return handheld(stops[stop] + walked * way + arm, yaw, pitch, 3 * progress);
          }};
}

}  // namespace

Scene l_shaped_flat(int /*frames*/, int variant) {
  Scene scene = tour_of({{1.6, 3.2, 1.4}, {3.6, 1.5, 1.4}}, variant);
  SceneBuilder builder(scene, 0, 0);
  add_walls(builder, {{0, 0}, {6, 0}, {6, 3}, {3.5F, 3}, {3.5F, 5}, {0, 5}}, 0, 2.5F,
            {{1, 0.9F, 2.1F, 0.9F, 2}});
  for (const float height : {-0.2F, 2.5F}) add_slab(builder, {-0.1F, -0.1F}, {6.1F, 5.1F}, height);
  builder.add_table(2.5F, 0.45F);
  builder.add({0.3F, 2, 1}, {0.6F, 1.4F, 2}, 0.9F);  // A wardrobe.
  builder.add_cabinet(3, 4.5F);
  add_crate(builder, 2.6F, 2.3F);
  return scene;
}

Scene two_room_flat(int /*frames*/, int variant) {
  Scene scene = tour_of({{2, 1.65, 1.4}, {5.6, 1.65, 1.4}}, variant);
  SceneBuilder builder(scene, 0, 0);
  add_walls(builder, {{0, 0}, {4, 0}, {4, 3.5F}, {0, 3.5F}}, 0, 2.6F,
            {{1, 1.2F, 2.1F}, {3, 1, 2.4F, 0.9F, 2.1F}});
  add_walls(builder, {{4.12F, 0}, {7.12F, 0}, {7.12F, 3.5F}, {4.12F, 3.5F}}, 0, 2.6F, {{3, 1.4F, 2.3F}});
  for (const float height : {-0.2F, 2.6F}) add_slab(builder, {-0.1F, -0.1F}, {7.2F, 3.6F}, height);
  builder.add_table(2, 3.1F);
  builder.add({2.6F, 0.3F, 1}, {1.2F, 0.6F, 2}, 0.9F);
  builder.add_cabinet(6.6F, 3);
  builder.add_cabinet(6.5F, 0.5F);
  return scene;
}

Scene slanted_flat(int /*frames*/, int variant) {
  Scene scene = tour_of({{2, 1.9, 1.4}}, variant);
  SceneBuilder builder(scene, 0, 0);
  add_walls(builder, {{0, 0}, {5, 0}, {3.5F, 4}, {0, 4}}, 0, 2.7F);
  for (const float height : {-0.2F, 2.7F}) add_slab(builder, {-0.1F, -0.1F}, {5.1F, 4.1F}, height);
  builder.add_table(1.5F, 3.6F);
  builder.add_cabinet(0.5F, 0.6F);
  builder.add_cabinet(3.3F, 0.4F);
  return scene;
}

Scene two_storey_flat(int /*frames*/, int variant) {
  // The camera rises through the stairwell.
  Scene scene = tour_of({{2.2, 1.7, 1.4}, {2.2, 1.7, 4.1}}, variant);
  SceneBuilder builder(scene, 0, 0);
  add_walls(builder, {{0, 0}, {4.5F, 0}, {4.5F, 3.5F}, {0, 3.5F}}, 0, 5.1F);
  for (const float height : {-0.2F, 5.1F}) add_slab(builder, {-0.1F, -0.1F}, {4.6F, 3.6F}, height);
  add_slab(builder, {0, 0}, {1.7F, 3.5F}, 2.5F);
  add_slab(builder, {1.7F, 0}, {4.5F, 1.1F}, 2.5F);
  add_slab(builder, {1.7F, 2.3F}, {4.5F, 3.5F}, 2.5F);
  builder.add_table(2, 3.1F);
  builder.add_cabinet(0.5F, 0.5F);
  builder.add({0.5F, 2.6F, 3.1F}, {0.8F, 1.2F, 0.8F}, 0.9F);
  return scene;
}

}  // namespace reconstruct
