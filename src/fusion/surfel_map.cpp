#include "fusion/surfel_map.h"

#include <algorithm>

namespace reconstruct {

namespace {

void fuse_into(kernels::SurfelStore& store, const PosedFrame& frame, const Backend& backend, int32_t time) {
  const DepthImage depth = frame.depth.on(backend);
  const NormalMap normals = depth.normals();
  store.fuse({depth.view(), normals.in(), frame.colour.empty() ? nullptr : frame.colour.pixels.data(),
              kernels::to_rigid(frame.world_from_camera),
              kernels::to_rigid(frame.world_from_camera.inverse()), time});
}

}  // namespace

Surfels fused_with(const Surfels& surfels, const PosedFrame& frame, int32_t time) {
  const auto store = cpu_backend().make_surfel_store();
  store->insert(surfels);
  fuse_into(*store, frame, cpu_backend(), time);
  return store->take();
}

void SurfelMap::fuse(const PosedFrame& frame) {
  constexpr int kFramesBetweenRemovals = 8;
  fuse_into(*store_, frame, backend_, ++time_);
  if (time_ % kFramesBetweenRemovals == 0) store_->remove_dead(time_);
}

Surfels SurfelMap::take() {
  store_->remove_dead(time_);
  return store_->take();
}

Cloud to_cloud(const Surfels& surfels) {
  Cloud cloud;
  for (const kernels::Surfel& surfel : surfels) {
    cloud.points.emplace_back(surfel.position.x, surfel.position.y, surfel.position.z);
    cloud.normals.emplace_back(surfel.normal.x, surfel.normal.y, surfel.normal.z);
    cloud.colours.emplace_back(surfel.colour.x / 255, surfel.colour.y / 255, surfel.colour.z / 255);
  }
  return cloud;
}

Cloud to_cloud(const std::vector<Surfel>& surfels) {
  Cloud cloud;
  for (const auto& [position, normal, colour, radius, confidence, label] : surfels) {
    cloud.points.emplace_back(position.data());
    cloud.normals.emplace_back(Eigen::Vector3d(normal[0], normal[1], normal[2]).normalized().cast<float>());
    cloud.colours.emplace_back(colour[0] / 255.0, colour[1] / 255.0, colour[2] / 255.0);
  }
  return cloud;
}

void append_finished(const Surfels& fused, std::vector<Surfel>& finished) {
  const auto values = [](const kernels::Vec3& v) { return std::array{v.x, v.y, v.z}; };
  for (const kernels::Surfel& surfel : fused)
    finished.push_back({values(surfel.position), values(surfel.normal), rounded_colour(surfel), surfel.radius,
                        surfel.confidence});
}

std::vector<int> frames_worth_fusing(const std::vector<int>& candidates, const std::vector<FramePose>& poses,
                                     const Frames& frames, double min_motion) {
  constexpr size_t kMaxGap = 10;    // frames
  constexpr size_t kMinChosen = 6;  // Enough for surfels to become stable.
  const size_t max_gap = std::min<size_t>(kMaxGap, candidates.size() / kMinChosen);

  std::vector<int> chosen;
  size_t gap = 0;
  for (const int frame : candidates) {
    const auto shift = [&] {
      return displacement(poses[chosen.back()].world_from_camera.inverse() * poses[frame].world_from_camera,
                          frames.depth_near(frame));
    };
    if (chosen.empty() || frame == candidates.back() || ++gap >= max_gap ||
        shift() >= min_motion * frames.depth_near(frame) ||
        (!frames.has_colour(chosen.back()) && frames.has_colour(frame))) {
      chosen.push_back(frame);
      gap = 0;
    }
  }
  return chosen;
}

}  // namespace reconstruct
