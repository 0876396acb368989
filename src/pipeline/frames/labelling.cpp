#include "pipeline/frames/labelling.h"

#include "core/statistics.h"

namespace reconstruct {

DetectionsByFrame detections_in(const Preprocessed& recorded, const LabelFiles& files) {
  DetectionsByFrame detections = files.detections->of_frames(recorded.frames.timeline.stamps());
  for (std::vector<Detection>& of_frame : detections) {
    for (Detection& detection : of_frame)
      detection.box =
          recorded.rectifier->box_in(recorded.frames.sensor.camera, detection.box, files.colour_size);
  }
  return detections;
}

LabelSource label_source_for(const Preprocessed& recorded, const LabelFiles& files) {
  if (!files.are_given()) return {};
  if (files.detections) return labels_from_detections(detections_in(recorded, files));
  return [&recorded, &files](int frame) -> FrameLabels {
    const fs::path& file = files.images->files[recorded.frames.info[frame].position];
    if (file.empty()) return {};
    return labels_from_image(recorded.rectifier->labels_in(recorded.frames.sensor.camera,
                                                           read_label_image(file, files.colour_size)));
  };
}

Semantics fit_semantics(size_t tiles, const std::function<VotedSurfels(size_t)>& voted_of, size_t total,
                        const Sensor& sensor, const LabelFiles& files) {
  constexpr size_t kShownPoints = 100000;
  SemanticFit fit(sensor.scene_depth);
  std::map<int, int> counts;
  std::vector<Surfel> shown;
  for (size_t tile = 0; tile < tiles; ++tile) {
    const auto [surfels, trust] = voted_of(tile);
    for (size_t i = 0; i < surfels.size(); ++i) {
      if (surfels[i].label != kNoLabel) ++counts[surfels[i].label];
      fit.add(Eigen::Vector3f(surfels[i].position.data()), surfels[i].label, trust[i]);
    }
    std::ranges::copy(spread(surfels, share(surfels.size(), total) * kShownPoints),
                      std::back_inserter(shown));
  }
  std::map<int, std::string> names = files.detections ? files.detections->names : files.images->names;
  for (const auto& [label, count] : counts) {
    if (files.images) names[label] = files.images->name_of(label);
  }

  Semantics semantics{.map = fit.fit(names)};
  for (const auto& [label, name] : names) semantics.classes.push_back({label, name, counts[label]});
  const std::vector<int> labels = semantics.map.labels_at(to_cloud(shown).points);
  for (size_t i = 0; i < shown.size(); ++i) {
    if (labels[i] == kNoLabel) continue;
    for (const float metres : shown[i].position)
      semantics.report_points.push_back(std::lround(1000 * metres));
    semantics.report_points.push_back(labels[i]);
    for (const float part : shown[i].normal) semantics.report_normals.push_back(std::lround(10 * part));
  }
  return semantics;
}

}  // namespace reconstruct
