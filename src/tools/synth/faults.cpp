#include "tools/synth/faults.h"

#include "sensor/lens.h"

namespace reconstruct {
namespace {

/// Each is a third of a Kinect's view wide, and paces from side to side before the camera, wherever that
/// goes.
std::vector<Box> walkers_at(double time, const Pose& world_from_camera, int count) {
  const Eigen::Vector3d forward = world_from_camera.linear().col(2);
  const double heading = std::atan2(forward.y(), forward.x());
  std::vector<Box> walkers;
  for (int i = 0; i < count; ++i) {
    const Eigen::Vector3d place(0.9 + 0.3 * i, 0.45 * std::sin(2.2 * time + 2 * i), -0.5);
    const Eigen::Vector3d centre =
        world_from_camera.translation() + Eigen::AngleAxisd(heading, Eigen::Vector3d::UnitZ()) * place;
    walkers.push_back({centre.cast<float>(),
                       {0.2F, 0.33F, 1.75F},
                       {0.9F, 0.6F, 0.5F},
                       static_cast<float>(heading + 0.2),
                       1,
                       77 * i,
                       200});
  }
  return walkers;
}

Image<Hit> render_rolling(const Scene& scene, const Camera& camera, const std::function<Pose(double)>& path,
                          double time, const SensorFaults& faults, double to_right) {
  const std::vector<Box> walkers = walkers_at(time, path(time), faults.walkers);
  const auto pose_at = [&](double moment) {
    return Pose(path(moment) * Eigen::Translation3d(to_right, 0, 0));
  };
  const auto seen_by = [&](const Camera& part, double moment) {
    return faults.radial == 0
               ? render(scene, part, pose_at(moment), walkers)
               : render(scene, rays_of({part, rational_lens(std::array{faults.radial, 0.0, 0.0, 0.0})}),
                        pose_at(moment), walkers);
  };
  if (faults.readout == 0) return seen_by(camera, time);
  Image<Hit> image(camera.width, camera.height);
  for (int y = 0; y < camera.height; ++y) {
    const Camera row{camera.width, 1, camera.fx, camera.fy, camera.cx, camera.cy - y};
    std::ranges::copy(seen_by(row, time + faults.readout * (y - camera.cy) / camera.height).pixels,
                      image.row(y));
  }
  return image;
}

}  // namespace

Sight render_faulty(const Scene& scene, const Camera& camera, const std::function<Pose(double)>& path,
                    double time, const SensorFaults& faults) {
  Sight sight{render_rolling(scene, camera, path, time, faults, faults.baseline)};
  if (faults.lag == 0 && faults.blur == 0 && faults.baseline == 0 && faults.colour_zoom == 1) {
    sight.colour = sight.depth;
  } else {
    Camera zoomed = camera;
    zoomed.fx *= faults.colour_zoom;
    zoomed.fy *= faults.colour_zoom;
    const int moments = faults.blur > 0 ? 5 : 1;
    sight.colour = {camera.width, camera.height};
    for (int k = 0; k < moments; ++k) {
      const Image<Hit> seen = render_rolling(
          scene, zoomed, path, time - faults.lag + faults.blur * ((k + 0.5) / moments - 0.5), faults, 0);
      for (size_t i = 0; i < seen.pixels.size(); ++i)
        sight.colour.pixels[i].colour += seen.pixels[i].colour / moments;
    }
  }
  const double corner = ray_through(camera, 0, 0).head<2>().squaredNorm();
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      const double outwards = ray_through(camera, x, y).head<2>().squaredNorm() / corner;
      float& depth = sight.depth.row(y)[x].depth;
      depth *= 1 + faults.depth_bend * (outwards - 1.0 / 3);
      depth /= 1 + faults.depth_offset * depth;
      sight.colour.row(y)[x].colour *= 1 - faults.vignette * outwards;
    }
  }
  return sight;
}

}  // namespace reconstruct
