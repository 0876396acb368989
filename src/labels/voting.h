#pragma once

#include "core/cloud.h"
#include "core/detection.h"
#include "core/setting.h"
#include "core/trajectory.h"
#include "kernels/pyramid.h"
#include "labels/votes.h"

namespace reconstruct {

struct LabelOptions {
  Setting<std::string> detections{"labels.detections", "", any_path(), "",
                                  "A file of `timestamp x0 y0 x1 y1 class score`, from which the surfels are "
                                  "labelled. The flag --detections sets it."};
  Setting<double> mismatch_weight{
      "labels.mismatch_weight", 1, between(0, 1), "",
      "In registration between submaps, and in the odometry methods `cvo`, `rkhs` and `landmarks`, "
      "the weight of a match whose classes differ."};

  Setting<std::string> images{
      "labels.images", "", any_path(), "",
      "A folder of images, named like the frames, whose pixels are classes. The surfels are "
      "labelled from them. The flag --labels sets it."};

  bool are_given() const { return !detections().empty() || !images().empty(); }
  bool weighs_pairs() const { return mismatch_weight() < 1; }

  SettingList all() { return {&detections, &images, &mismatch_weight}; }
};

/// Gives a frame's vote at each of its pixels. It is empty for a frame without labels.
using FrameLabels = std::function<Vote(const Eigen::Vector2f& pixel)>;
/// Gives the labels of a frame. Any thread may call it.
using LabelSource = std::function<FrameLabels(int frame)>;

LabelSource labels_from_detections(DetectionsByFrame detections);

/// A negative pixel does not vote.
FrameLabels labels_from_image(Image<int32_t> labels);

/// The votes for each surfel, by those of the `voters` that see it. The surfels are in the world of `poses`.
std::vector<VoteTally> vote_labels(const Cloud& surfels, const std::vector<int>& voters,
                                   const std::vector<FramePose>& poses, const Frames& frames,
                                   const LabelSource& label_source);

/// A class, and how much of the model it has.
struct ClassCount {
  int label = 0;
  std::string name;
  int surfels = 0;
};

}  // namespace reconstruct
