// The classes of a synthetic recording.
#include <random>

#include "tools/synth/render.h"
#include "tools/synth/synthetic_recording.h"

namespace reconstruct {

Image<uint16_t> SyntheticRecording::labels(int frame) const {
  constexpr int kPatches = 8;  // Along each side.
  std::seed_seq seeds{options_.seed, frame};
  std::mt19937 random(seeds);
  std::array<size_t, kPatches * kPatches> errors{};
  for (size_t& error : errors) {
    if (random() < options_.wrong_labels * std::mt19937::max())
      error = 1 + random() % (kThingNames.size() - 1);
  }
  const Image<Hit> hits = render(scene_, camera_, scene_from_camera(frame));
  Image<uint16_t> image(hits.width, hits.height);
  for (int y = 0; y < hits.height; ++y) {
    for (int x = 0; x < hits.width; ++x) {
      const size_t error = errors[y * kPatches / hits.height * kPatches + x * kPatches / hits.width];
      const Hit& hit = hits.row(y)[x];
      image.row(y)[x] =
          hit.depth == 0 ? UINT16_MAX : (static_cast<size_t>(hit.thing) + error) % kThingNames.size();
    }
  }
  return image;
}

std::vector<int> SyntheticRecording::true_labels(const Points& points) const {
  std::vector<int> labels(points.size());
  std::vector<float> nearest(points.size(), INFINITY);
  for (const Box& box : scene_.boxes) {
    const Eigen::Isometry3f box_from_world =
        box.world_from_box().inverse() * scene_from_camera(0).cast<float>();
    for (size_t i = 0; i < points.size(); ++i) {
      const Eigen::Array3f beyond = (box_from_world * points[i]).cwiseAbs() - box.size / 2;
      const float distance = beyond.max(0).matrix().norm() - std::min(beyond.maxCoeff(), 0.0F);
      if (distance < nearest[i]) labels[i] = static_cast<int>(box.thing);
      nearest[i] = std::min(nearest[i], distance);
    }
  }
  return labels;
}

}  // namespace reconstruct
