#pragma once

#include "core/setting.h"

namespace reconstruct {

/// The values of `odometry.method`; see methods.h.
Words odometry_method_names();

struct OdometryOptions {
  Setting<std::string> method{
      "odometry.method", "dense", one_of(odometry_method_names()), "",
      "How a frame is aligned: by ICP on depth and intensity, by kernel correlation of "
      "coloured corners, or by SIFT matches and RANSAC."};
  Setting<std::string> reference{
      "odometry.reference", "keyframe", one_of({"keyframe", "previous"}), "",
      "What a frame is aligned with: the latest keyframe, or the frame before it."};
  Setting<double> keyframe_overlap{"odometry.keyframe_overlap", 0.75, between(0.1, 1), "share",
                                   "A frame that sees less of the keyframe becomes the next one."};
  Setting<double> keyframe_motion{
      "odometry.keyframe_motion", 0.15, between(0.001, 2), "scene depths",
      "So does a frame whose motion from the keyframe shifts the scene further than this."};
  Setting<bool> sparse_start{"odometry.sparse_start",
                             true,
                             {},
                             "",
                             "When the dense method is in doubt, try again from SIFT matches."};
  Setting<std::string> colour{
      "odometry.colour", "auto", one_of({"auto", "registered", "unregistered"}), "",
      "Whether colour is registered to depth; auto finds out. If it is not, every stage leans on geometry."};
  Setting<std::string> sparse_solver{
      "odometry.sparse.solver", "umeyama", one_of({"umeyama", "rotation_first"}), "",
      "For the sparse method: three matches at a time, or rotation from the essential matrix and then "
      "translation from one match at a time."};

  SettingList all() {
    return {&method, &colour, &reference, &keyframe_overlap, &keyframe_motion, &sparse_start, &sparse_solver};
  }
};

}  // namespace reconstruct
