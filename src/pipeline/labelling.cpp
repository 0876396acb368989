#include "pipeline/labelling.h"

#include "io/images/image_file.h"
#include "sensor/preprocess.h"

namespace reconstruct {

Labeller::Labeller(const StageContext& context, const Stored& stored) : frames_(stored.frames()) {
  const DetectionsFile file = read_detections(context.settings.labels.detections());
  names_ = file.names;
  detections_ = file.of_frames(stored.times());

  const fs::path& first = context.dataset.frames[stored.positions().front()].colour;
  const Rig& rig = context.dataset.rig;
  const Image<Rgb> recorded =
      first.empty() ? Image<Rgb>(rig.depth.width, rig.depth.height) : read_colour_image(first);
  for (std::vector<Detection>& of_frame : detections_) {
    for (Detection& detection : of_frame)
      detection.box =
          rectified_box(detection.box, {recorded.width, recorded.height}, rig, stored.sensor().camera);
  }
}

std::vector<int> Labeller::labels(const Cloud& surfels, const std::vector<int>& voters,
                                  const std::vector<FramePose>& poses) const {
  return vote_labels(surfels, voters, poses, frames_, detections_);
}

std::vector<ClassCount> Labeller::census(const std::vector<int>& labels) const {
  std::map<int, int> counts;
  for (const int label : labels) ++counts[label];
  std::vector<ClassCount> classes;
  for (const auto& [label, name] : names_) classes.push_back({label, name, counts[label]});
  return classes;
}

}  // namespace reconstruct
