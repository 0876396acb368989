#include "model/texture/probes.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "model/sampling.h"
#include "model/texture/field.h"
#include "sensor/lens.h"

namespace reconstruct {
namespace {

struct Probe {
  Eigen::Vector3f centre;
  Eigen::Matrix<float, 3, 2> axes = Eigen::Matrix<float, 3, 2>::Zero();  ///< One texel along x and y.
};

struct ProbePlan {
  std::vector<Probe> probes;
  std::vector<int32_t> triangles;
  std::vector<std::vector<int>> by_shot;
};

/// Photographs are compared at this fraction of their size, at which poses are off by a few pixels at most.
int shrinking_of(const Camera& camera) {
  constexpr int kMaxSide = 1000;
  return (std::max(camera.width, camera.height) + kMaxSide - 1) / kMaxSide;
}

ProbePlan plan_probes(const TextureSources& sources, const std::vector<Ranking>& rankings) {
  constexpr float kProbesPerView = 450;
  const Mesh& mesh = sources.mesh;
  const Points normals = vertex_normals(mesh);
  ProbePlan plan{{}, {}, std::vector<std::vector<int>>(sources.shots.size())};
  float due = 0;
  for (const Triangle& corners : mesh.triangles) {
    const float pixel = pixel_on(corners, rankings);
    if (pixel == 0) continue;
    const std::vector<int> shots = shots_of(corners, rankings);
    const Camera camera = sources.camera_of(shots.front());
    due +=
        kProbesPerView * area_normal(mesh.vertices, corners).norm() / (2 * pixel * pixel * camera.pixels());
    if (due < 1) continue;
    due = std::min(due - 1, 2.0F);
    const Eigen::Vector3f normal =
        (normals[corners[0]] + normals[corners[1]] + normals[corners[2]]).normalized();
    if (shots.size() < 2 || normal.isZero()) continue;
    for (const int shot : shots) plan.by_shot[shot].push_back(plan.probes.size());
    plan.triangles.push_back(&corners - mesh.triangles.data());
    Probe& probe = plan.probes.emplace_back(Probe{centre_of(mesh.vertices, corners)});
    probe.axes << normal.unitOrthogonal(), normal.cross(normal.unitOrthogonal());
    probe.axes *= pixel * shrinking_of(camera);
  }
  return plan;
}

/// A photograph at the size at which it is compared.
class ProbeCutter {
 public:
  ProbeCutter(const Photograph& photograph, const Visibility& visibility) : clearance_(visibility) {
    const int shrinking = shrinking_of(photograph.camera);
    camera_ =
        resized(photograph.camera, photograph.camera.width / shrinking, photograph.camera.height / shrinking);
    colour_ = {camera_.width, camera_.height};
    cv::resize(as_mat(photograph.image), as_mat(colour_), as_mat(colour_).size(), 0, 0, cv::INTER_AREA);
    cv::cvtColor(as_mat(colour_), grey_, cv::COLOR_RGB2GRAY);
  }

  std::optional<ProbeView> cut(const Probe& probe, int number) const {
    constexpr float kMiddle = (kPatchSide - 1) / 2.0F;
    constexpr float kMinPixelsPerTexel = 0.15F;  // By area.
    const Viewpoint& view = clearance_.view();
    const auto point_at = [&](float x, float y) {
      return view.in_camera(probe.centre + probe.axes * Eigen::Vector2f(x, y));
    };
    for (const auto& [x, y] : {std::pair(0, 0), {-1, -1}, {-1, 1}, {1, -1}, {1, 1}}) {
      if (clearance_.at(point_at(0.6F * kMiddle * x, 0.6F * kMiddle * y)) == 0) return std::nullopt;
    }
    const Eigen::Vector2f ray = clearance_.ray_to(point_at(0, 0));
    Eigen::Matrix2f ray_from_texel;
    for (int axis = 0; axis < 2; ++axis) {
      const Eigen::Vector2f side = kMiddle * Eigen::Vector2f::Unit(axis);
      ray_from_texel.col(axis) = (clearance_.ray_to(point_at(side.x(), side.y())) -
                                  clearance_.ray_to(point_at(-side.x(), -side.y()))) /
                                 (2 * kMiddle);
    }
    const Eigen::Matrix2f steps = Eigen::Vector2f(camera_.fx, camera_.fy).asDiagonal() * ray_from_texel;
    if (std::abs(steps.determinant()) < kMinPixelsPerTexel) return std::nullopt;

    ProbeView seen{number, place_in(camera_, ray), ray_from_texel.inverse(), Eigen::Vector3f::Zero()};
    const Eigen::Vector3f to_camera = view.position() - probe.centre;
    const Eigen::Vector3f normal = probe.axes.col(0).cross(probe.axes.col(1));  // As long as a texel's area.
    if (normal.dot(to_camera) <= 0) return std::nullopt;  // It shows the back of a thin thing.
    seen.parallax = -probe.axes.transpose() * to_camera / normal.dot(to_camera);
    const Eigen::Vector2f first = seen.place.cwiseProduct(Eigen::Vector2f(camera_.width, camera_.height)) -
                                  steps * Eigen::Vector2f::Constant(kMiddle);
    const cv::Matx23f map(steps(0, 0), steps(0, 1), first.x(), steps(1, 0), steps(1, 1), first.y());
    cv::warpAffine(grey_, cv::Mat1b(kPatchSide, kPatchSide, seen.patch.data()), map, {kPatchSide, kPatchSide},
                   cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
    for (int i = 0; i < 64; ++i) {
      const Eigen::Vector2f pixel =
          first + steps * (3 * Eigen::Vector2i(i % 8, i / 8).cast<float>().array() + 5).matrix();
      seen.colour += colour_at(colour_, pixel.x(), pixel.y()).matrix() / 64;
    }
    return seen;
  }

 private:
  const Visibility& clearance_;
  Camera camera_;
  Image<Rgb> colour_;
  cv::Mat1b grey_;
};

}  // namespace

ProbeViews view_probes(const TextureSources& sources, const std::vector<Ranking>& rankings) {
  const ProbePlan plan = plan_probes(sources, rankings);
  ProbeViews views{plan.triangles, std::vector<std::vector<ProbeView>>(sources.shots.size())};
  sources.for_each(
      "aligning photographs", [&](size_t shot) { return !plan.by_shot[shot].empty(); },
      [&](size_t shot, const Photograph& photograph, const Visibility& visibility) {
        const ProbeCutter cutter(photograph, visibility);
        for (const int probe : plan.by_shot[shot]) {
          if (const std::optional<ProbeView> seen = cutter.cut(plan.probes[probe], probe))
            views.by_shot[shot].push_back(*seen);
        }
        views.by_shot[shot].shrink_to_fit();
      });
  return views;
}

}  // namespace reconstruct
