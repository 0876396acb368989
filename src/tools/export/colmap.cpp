#include <fmt/format.h>
#include <map>

#include "core/statistics.h"
#include "fusion/viewpoint.h"
#include "model/sampling.h"
#include "sensor/lens.h"
#include "tools/export/keyframes.h"

namespace reconstruct {
namespace {

/// The points that a view's depth confirms.
std::vector<int> points_in(const ExportedView& exported, const Plane& inverse_depth, const Points& points) {
  constexpr float kSameDepth = 0.02F;
  const Viewpoint view(resized(exported.camera, inverse_depth.width(), inverse_depth.height()),
                       exported.world_from_camera);
  std::vector<int> seen;
  for (size_t i = 0; i < points.size(); ++i) {
    const auto at = view.project(view.in_camera(points[i]));
    if (at.inside && std::abs(kernels::scalar::nearest_pixel(inverse_depth.in(), at) - at.inverse_z) <
                         kSameDepth * at.inverse_z)
      seen.push_back(i);
  }
  return seen;
}

/// For each point, a few of the views that see it; none where fewer than two do.
std::vector<std::vector<int>> tracks_of(const std::map<size_t, std::vector<int>>& seen_by_view,
                                        size_t points) {
  constexpr size_t kMaxLength = 4;
  std::vector<std::vector<int>> tracks(points);
  for (const auto& [view, seen] : seen_by_view) {
    for (const int point : seen) tracks[point].push_back(view);
  }
  for (size_t i = 0; i < points; ++i) {
    std::vector<int>& track = tracks[i];
    if (track.size() < std::min<size_t>(2, seen_by_view.size())) track.clear();
    // Each point starts elsewhere, so that every view gets its share.
    if (!track.empty()) std::rotate(track.begin(), track.begin() + i % track.size(), track.end());
    track = spread(track, kMaxLength);
  }
  return tracks;
}

}  // namespace

// Numbers start at 1, and pixel centres lie at halves.
void export_colmap(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder) {
  const Cloud cloud = initial_points(run);
  std::map<size_t, std::vector<int>> seen_by_view;
  std::mutex mutex;
  const std::vector<ExportedView> views =
      export_keyframes(run, request, folder, Framing::kForSplatting,
                       [&](size_t i, const ExportedView& view, const Plane& inverse_depth) {
                         std::vector<int> seen = points_in(view, inverse_depth, cloud.points);
                         const std::lock_guard lock(mutex);
                         seen_by_view[i] = std::move(seen);
                       });

  std::string points = "# POINT3D_ID X Y Z R G B ERROR, then pairs of IMAGE_ID POINT2D_IDX\n";
  std::vector<Words> observations(views.size());
  const auto tracks = tracks_of(seen_by_view, cloud.points.size());
  for (size_t i = 0; i < tracks.size(); ++i) {
    if (tracks[i].empty()) continue;
    points += fmt::format("{} {:.5f} {} 0", i + 1, fmt::join(cloud.points[i], " "),
                          fmt::join(to_rgb(255 * cloud.colours[i]), " "));
    for (const int number : tracks[i]) {
      const Viewpoint view(views[number].camera, views[number].world_from_camera);
      const auto at = view.project(view.in_camera(cloud.points[i]));
      points += fmt::format(" {} {}", number + 1, observations[number].size());
      observations[number].push_back(fmt::format("{:.2f} {:.2f} {}", at.u + 0.5F, at.v + 0.5F, i + 1));
    }
    points += '\n';
  }

  std::string cameras = "# CAMERA_ID MODEL WIDTH HEIGHT FX FY CX CY\n";
  std::string images =
      "# IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME; below it, triples of X Y POINT3D_ID\n"
      "# X and Y are projections of the model's points, not features that were found in the images.\n";
  std::map<std::string, size_t> camera_numbers;
  for (size_t i = 0; i < views.size(); ++i) {
    const auto& [width, height, fx, fy, cx, cy] = views[i].camera;
    const auto [camera, added] = camera_numbers.try_emplace(
        fmt::format("PINHOLE {} {} {} {} {} {}", width, height, fx, fy, cx + 0.5F, cy + 0.5F),
        camera_numbers.size() + 1);
    if (added) cameras += fmt::format("{} {}\n", camera->second, camera->first);
    const Pose camera_from_world = views[i].world_from_camera.inverse();
    const Eigen::Quaterniond turn(camera_from_world.linear());
    const Eigen::Vector3d shift = camera_from_world.translation();
    images +=
        fmt::format("{} {} {} {} {} {} {} {}.jpg\n{}\n", i + 1, turn.w(), turn.x(), turn.y(), turn.z(),
                    fmt::join(shift, " "), camera->second, views[i].stem, fmt::join(observations[i], " "));
  }
  folder.write("sparse/0/cameras.txt", cameras);
  folder.write("sparse/0/images.txt", images);
  folder.write("sparse/0/points3D.txt", points);
}

}  // namespace reconstruct
