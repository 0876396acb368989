#include "synth/scene.h"

#include <fmt/format.h>

#include <random>

#include "core/error.h"

namespace reconstruct {
namespace {

using Vector = Eigen::Vector3f;
constexpr double kTurn = 2 * std::numbers::pi;
constexpr float kLength = 5;  // Of a room, m.
constexpr float kWidth = 4;
constexpr float kHeight = 2.6F;

/// Yaw 0 looks along x. The tremor of a hand, which repeats `shakes` times along the path, is added.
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

class Builder {
 public:
  Builder(Scene& scene, float x, int seed)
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

  /// Floor, ceiling and the two long walls.
  void add_shell(float length, float width) {
    add({0, 0, -0.05F}, {length, width, 0.1F}, 0.7F);
    add({0, 0, kHeight + 0.05F}, {length, width, 0.1F}, 0.2F);
    for (const float side : {-1, 1})
      add({0, side * (width / 2 + 0.05F), kHeight / 2}, {length, 0.1F, kHeight}, 0.5F);
  }

  void add_end_wall(float side, bool with_door) {
    const float x = side * (kLength / 2 - 0.05F);
    if (!with_door) return add({x, 0, kHeight / 2}, {0.1F, kWidth, kHeight}, 0.5F);
    for (const float y : {-1.3F, 1.3F}) add({x, y, kHeight / 2}, {0.1F, 1.4F, kHeight}, 0.5F);
    add({x, 0, 2.35F}, {0.1F, 1.2F, 0.5F}, 0.5F);
  }

  void add_table(float x, float y) {
    add({x, y, 0.72F}, {1.2F, 0.7F, 0.06F}, 0.6F);
    for (const float side : {-0.52F, 0.52F}) add({x + side, y, 0.345F}, {0.08F, 0.6F, 0.69F}, 0.4F);
    for (const float along : {-0.35F, 0.25F}) {
      const float height = uniform(0.12F, 0.35F);
      add({x + along, y, 0.75F + height / 2}, {uniform(0.15F, 0.35F), uniform(0.15F, 0.3F), height}, 1,
          uniform(0, 1.5F));
    }
  }

  void add_cabinet(float x, float y) {
    const float height = uniform(0.5F, 1.7F);
    add({x, y, height / 2}, {uniform(0.45F, 0.8F), uniform(0.35F, 0.5F), height}, 0.9F, uniform(-0.5F, 0.5F));
  }

  /// Small things, whose outlines hide and reveal what lies behind them.
  void add_clutter() {
    for (int i = 0; i < 30; ++i) {
      const Vector centre{uniform(-2.3F, 2.3F), (i % 2 == 0 ? 1 : -1) * uniform(1.2F, 1.9F),
                          uniform(0, 1.7F)};
      const Vector size{uniform(0.03F, 0.4F), uniform(0.03F, 0.3F), uniform(0.03F, 0.5F)};
      const float contrast = uniform(0.2F, 1.4F);
      add(centre, size, contrast, uniform(0, 3));
      scene_.boxes.back().tint *= uniform(0.2F, 1.4F);
    }
  }

  /// Furniture stands along the long walls, which leaves the way between the doors free.
  void add_room(bool door_behind, bool door_ahead) {
    add_shell(kLength, kWidth);
    for (const float side : {-1, 1}) {
      add_table(side * uniform(0.2F, 0.6F), side * 1.6F);
      add_cabinet(-side * uniform(0.7F, 1.0F), side * 1.6F);
      for (const float x : {-1.95F, 1.95F}) add_cabinet(x, side * uniform(1.1F, 1.5F));
      add({uniform(-1, 1), side * 1.98F, 1.6F}, {0.9F, 0.06F, 0.6F}, 1.2F);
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

/// Once round, and a little further. Under 60 frames the path is cut short, so that no step exceeds 7°.
Scene room(int frames, int variant) {
  const double part = std::min((frames - 1) / 59.0, 1.0);
  Scene scene{
      variant, [part](double t) {
        const double angle = 1.15 * kTurn * part * t + 1;
        return handheld({0.7 * std::cos(angle), 0.35 * std::sin(angle), 1.4}, angle, -0.35, 4 * part * t);
      }};
  Builder(scene, 0, 0).add_room(false, false);
  return scene;
}

/// Through a row of rooms, turning once in each.
Scene row_of_rooms(int count, bool alike, int variant) {
  Scene scene{variant, [count](double t) {
                const double progress = (count - 0.3) * t + 0.15;  // in rooms
                const double turned = progress - std::sin(kTurn * progress) / kTurn;
                const double walked = progress + 0.6 * std::sin(kTurn * progress) / kTurn;
                return handheld({kLength * (walked - 0.5), 0, 1.4}, kTurn * turned, -0.35, 4 * progress);
              }};
  for (int i = 0; i < count; ++i) Builder(scene, kLength * i, alike ? 0 : i).add_room(i > 0, i + 1 < count);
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
  Builder builder(scene, 0, 0);
  builder.add_shell(20, 2);
  builder.add({10, 0, kHeight / 2}, {0.1F, 2, kHeight}, 0.5F);
  for (int i = 0; i < 9; ++i) builder.add_cabinet(2.0F * i - 8, i % 2 == 0 ? 0.9F : -0.9F);
  return scene;
}

Scene wall_with(float contrast, int variant) {
  Scene scene{variant, [](double t) { return handheld({0, 2 * t - 1, 0}, 0, 0, 2 * t); }};
  Builder(scene, 0, 0).add({1.55F, 0, 0}, {0.1F, 12, 8}, contrast);
  return scene;
}

Scene wall(int /*frames*/, int variant) { return wall_with(1, variant); }
Scene blank_wall(int /*frames*/, int variant) { return wall_with(0, variant); }

constexpr std::array<std::pair<std::string_view, Scene (*)(int, int)>, 6> kScenes{{{"room", room},
                                                                                   {"corridor", corridor},
                                                                                   {"wall", wall},
                                                                                   {"blank-wall", blank_wall},
                                                                                   {"twins", twins},
                                                                                   {"rooms", rooms}}};

}  // namespace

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
