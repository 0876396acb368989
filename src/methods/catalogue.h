#pragma once

#include "labels/voting.h"
#include "loops/feature_kinds.h"
#include "optimization/submap_pairs.h"
#include "tracking/tracker.h"

namespace reconstruct {

Words odometry_method_names();
Words feature_kind_names();
Words submap_cost_names();

inline constexpr const char* kJointCost = "rkhs";

/// Where Open3D's module is asked for and cannot be loaded, these put our own method in its place, and say
/// so.
Setting<std::string> usable(Setting<std::string> choice);
Setting<Words> usable(Setting<Words> choices);

/// Whether a value of `loops.features`, or one of `refine.cost`, needs learned descriptors.
bool uses_descriptors(const Words& loop_features);
inline bool uses_descriptors(const std::string& submap_cost) { return submap_cost == "feature"; }

/// For an odometry method that weighs its matches by their classes.
struct OdometryLabels {
  std::map<double, std::vector<Detection>> detections;  ///< By the frames' times, in their pixels.
  double mismatch_weight = 1;
  std::function<FrameLabels(double time)> classes = {};  ///< From boxes or from images.
};

/// The options that choose what stands behind the seam for odometry.
struct OdometryMethodOptions {
  Setting<std::string> odometry{
      "odometry.method", "dense", one_of(odometry_method_names()), "",
      "How a frame is aligned: by ICP on depth and intensity, by kernel correlation of "
      "coloured corners, the same with the last four keyframes adjusted together, by tracks of SIFT "
      "features, or by points, lines and planes."};
  Setting<std::string> rotation{"odometry.rotation", "tracked", one_of({"tracked", "vanishing"}), "",
                                "Take the rotation from the method itself, or from three perpendicular "
                                "vanishing directions wherever the images show them."};
  Setting<Words> landmarks{"odometry.landmarks",
                           {"points", "lines", "planes"},
                           one_of({"points", "lines", "planes"}),
                           "",
                           "The shapes that the method `landmarks` follows."};
  Setting<std::string> sparse_solver{"odometry.sparse.solver", "umeyama",
                                     one_of({"umeyama", "rotation_first"}), "",
                                     "For the start of the sparse method: three matches at a time, or "
                                     "rotation from the essential matrix and then "
                                     "translation from one match at a time."};

  OdometryMethod odometry_method(const OdometryOptions& options, const OdometryLabels& labels = {}) const;
  /// With `sparse_start`, every frame starts from corners, as SIFT would not keep a camera's pace.
  OdometryMethod online_odometry_method(OdometryOptions options) const;
  bool odometry_uses_boxes() const { return odometry() == "landmarks"; }
  bool odometry_uses_classes() const { return odometry() == "cvo" || odometry() == "rkhs"; }

  SettingList all() { return {&sparse_solver, &landmarks, &rotation, &odometry}; }
};

/// All options that choose between rival methods.
struct MethodOptions : OdometryMethodOptions {
  Setting<Words> loop_features{
      "loops.features",
      {"sift", "fpfh"},
      one_of(feature_kind_names()),
      "",
      "How places are recognised and aligned without a pose, in order of trial. With "
      "none, only places that the poses put in overlap are tried."};
  Setting<std::string> submap_cost{
      "refine.cost", "geometric", one_of(submap_cost_names()), "",
      "The cost of registration between submaps: point-to-plane, the same plus RGB, "
      "coloured ICP, point-to-plane plus learned descriptors, the kernel correlation of all "
      "pairs at once, or Open3D's coloured ICP."};

  bool loops_use_descriptors() const { return uses_descriptors(loop_features()); }
  bool cost_uses_descriptors() const { return uses_descriptors(submap_cost()); }

  SettingList all() {
    SettingList list = OdometryMethodOptions::all();
    list.insert(list.end(), {&loop_features, &submap_cost});
    return list;
  }
};

/// For a value of `loops.features`.
std::vector<FeatureKind> feature_kinds(const Words& names);

/// For a value of `refine.cost`.
SubmapAligner submap_aligner(const std::string& cost);

}  // namespace reconstruct
