#include "tools/synth/scene.h"

#include <fmt/format.h>

#include "core/error.h"
#include "tools/synth/flats.h"
#include "tools/synth/scene_builder.h"

namespace reconstruct {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

/// Once round, and a little further. Under 60 frames the path is cut short, so that no step exceeds 7°.
Scene room(int frames, int variant) {
  const double part = std::min((frames - 1) / 59.0, 1.0);
  Scene scene{
      variant, [part](double t) {
        const double angle = 1.15 * kTurn * part * t + 1;
        return handheld({0.7 * std::cos(angle), 0.35 * std::sin(angle), 1.4}, angle, -0.35, 4 * part * t);
      }};
  SceneBuilder(scene, 0, 0).add_room(false, false);
  return scene;
}

/// Through a row of rooms, turning once in each.
Scene row_of_rooms(int count, bool alike, int variant) {
  Scene scene{variant, [count](double t) {
                const double progress = (count - 0.3) * t + 0.15;  // in rooms
                const double turned = progress - std::sin(kTurn * progress) / kTurn;
                const double walked = progress + 0.6 * std::sin(kTurn * progress) / kTurn;
                return handheld({kRoomLength * (walked - 0.5), 0, 1.4}, kTurn * turned, -0.35, 4 * progress);
              }};
  for (int i = 0; i < count; ++i)
    SceneBuilder(scene, kRoomLength * i, alike ? 0 : i).add_room(i > 0, i + 1 < count);
  return scene;
}

Scene rooms(int frames, int variant) {
  return row_of_rooms(std::max(1, (frames + 200) / 400), false, variant);
}
Scene twins(int /*frames*/, int variant) { return row_of_rooms(2, true, variant); }

Scene corridor(int /*frames*/, int variant) {
  Scene scene{variant, [](double t) {
                return handheld({12 * t - 9, 0, 1.4}, 0.3 * std::sin(3 * kTurn * t), -0.25, 6 * t);
              }};
  SceneBuilder builder(scene, 0, 0);
  builder.add_shell(20, 2);
  builder.add({10, 0, kRoomHeight / 2}, {0.1F, 2, kRoomHeight}, 0.5F);
  for (int i = 0; i < 9; ++i) builder.add_cabinet(2.0F * i - 8, i % 2 == 0 ? 0.9F : -0.9F);
  return scene;
}

/// A corridor without any texture. Only its door frames and the edges of its walls show the way along it.
Scene doors(int frames, int variant) {
  Scene scene{variant, corridor(frames, variant).world_from_camera};
  SceneBuilder builder(scene, 0, 0);
  builder.add_shell(20, 2);
  builder.add({10, 0, kRoomHeight / 2}, {0.1F, 2, kRoomHeight}, 0);
  for (int i = 0; i < 14; ++i) builder.add_door_frame(1.2F * i - 8, i % 2 == 0 ? 1 : -1);
  for (Box& box : scene.boxes) box.contrast = 0;
  return scene;
}

/// Once round a figure on the floor of a room: a ball of 40 cm, half sunk into a cylinder that is as wide and
/// 30 cm high. Beside it stand a board of 1 cm and a rod of 3 cm.
Scene figure(int /*frames*/, int variant) {
  Scene scene{variant, [](double t) {
                const double angle = kTurn * t;
                return handheld({-1.1 * std::cos(angle), -1.1 * std::sin(angle), 0.95}, angle, -0.55, 3 * t);
              }};
  SceneBuilder builder(scene, 0, 0);
  builder.add_shell(kRoomLength, kRoomWidth);
  for (const float side : {-1, 1}) builder.add_end_wall(side, false);
  builder.add_round({0, 0, 0.15F}, {0.4F, 0.4F, 0.3F}, 2);
  builder.add_round({0, 0, 0.3F}, {0.4F, 0.4F, 0.4F}, 3);
  builder.add_round({0, -0.45F, 0.25F}, {0.03F, 0.03F, 0.5F}, 2);
  builder.add({0, 0.55F, 0.15F}, {0.01F, 0.3F, 0.3F}, 1);
  builder.name_last(4, Thing::kObject);
  return scene;
}

Scene wall_with(float contrast, int variant) {
  Scene scene{variant, [](double t) { return handheld({0, 2 * t - 1, 0}, 0, 0, 2 * t); }};
  SceneBuilder(scene, 0, 0).add({1.55F, 0, 0}, {0.1F, 12, 8}, contrast);
  return scene;
}

Scene wall(int /*frames*/, int variant) { return wall_with(1, variant); }
Scene blank_wall(int /*frames*/, int variant) { return wall_with(0, variant); }

constexpr std::array<std::pair<std::string_view, Scene (*)(int, int)>, 12> kScenes{
    {{"room", room},
     {"corridor", corridor},
     {"doors", doors},
     {"wall", wall},
     {"blank-wall", blank_wall},
     {"twins", twins},
     {"figure", figure},
     {"rooms", rooms},
     {"flat-l", l_shaped_flat},
     {"flat-rooms", two_room_flat},
     {"flat-slanted", slanted_flat},
     {"flat-storeys", two_storey_flat}}};

}  // namespace

Pose handheld(const Eigen::Vector3d& position, double yaw, double pitch, double shakes) {
  const double phase = kTurn * shakes;
  Eigen::Matrix3d level;
  level << 0, 0, 1, -1, 0, 0, 0, -1, 0;
  Pose pose = Pose::Identity();
  pose.translation() =
      position + 0.03 * Eigen::Vector3d(std::sin(1.3 * phase), std::sin(1.7 * phase), std::sin(2.1 * phase));
  pose.linear() = Eigen::AngleAxisd(yaw, Eigen::Vector3d::UnitZ()) *
                  Eigen::AngleAxisd(-pitch + 0.06 * std::sin(phase), Eigen::Vector3d::UnitY()) *
                  Eigen::AngleAxisd(0.04 * std::sin(1.5 * phase), Eigen::Vector3d::UnitX()) * level;
  return pose;
}

Words scene_names() {
  Words names;
  for (const auto& [name, make] : kScenes) names.emplace_back(name);
  return names;
}

Scene make_scene(std::string_view name, int frames, int variant) {
  for (const auto& [known, make] : kScenes) {
    if (known == name) return make(frames, variant);
  }
  reject("unknown scene '{}': the scenes are {}", name, fmt::join(scene_names(), ", "));
}

}  // namespace reconstruct
