#include "methods/catalogue.h"

#include "core/log.h"
#include "methods/cvo/adjustment.h"
#include "methods/cvo/odometry.h"
#include "methods/cvo/window.h"
#include "methods/descriptors/fusion.h"
#include "methods/equivariant/registration.h"
#include "methods/landmarks/odometry.h"
#include "methods/open3d/methods.h"
#include "methods/sparse/odometry.h"
#include "methods/vanishing/directions.h"
#include "registration/register.h"
#include "tracking/corners.h"

namespace reconstruct {
namespace {

std::string usable_name(const std::string& name, std::string_view key) {
  if (!name.starts_with(kOpen3dPrefix) || open3d_problem().empty()) return name;
  const std::string ours = name.substr(kOpen3dPrefix.size());
  log::warn(fmt::format("{} takes our own `{}` in place of Open3D's, as {}", key, ours, open3d_problem()));
  return ours;
}

struct OdometryChoice {
  const OdometryMethodOptions& methods;
  const OdometryOptions& options;
  const OdometryLabels& labels;
};

struct OdometryEntry {
  std::string_view name;
  OdometryMethod (*make)(const OdometryChoice& chosen);
};

constexpr std::array kOdometryMethods{
    OdometryEntry{"dense",
                  [](const OdometryChoice& chosen) { return dense_odometry(chosen.options.sparse_start()); }},
    OdometryEntry{"cvo",
                  [](const OdometryChoice& chosen) {
                    return cvo_odometry(chosen.labels.classes, chosen.labels.mismatch_weight);
                  }},
    OdometryEntry{"rkhs",
                  [](const OdometryChoice& chosen) {
                    return windowed_cvo_odometry(chosen.labels.classes, chosen.labels.mismatch_weight);
                  }},
    OdometryEntry{"sparse",
                  [](const OdometryChoice& chosen) {
                    return sparse_odometry(chosen.methods.sparse_solver() == "umeyama"
                                               ? SparseSolver::kUmeyama
                                               : SparseSolver::kRotationFirst);
                  }},
    OdometryEntry{"landmarks", [](const OdometryChoice& chosen) {
                    return landmark_odometry(chosen.methods.landmarks(), chosen.labels.detections,
                                             chosen.labels.mismatch_weight);
                  }}};

std::vector<FeatureKind> all_feature_kinds() {
  return {kSiftFeatures, kFpfhFeatures, kLearnedFeatures, kEquivariantFeatures, kOpen3dFeatures};
}

}  // namespace

Words odometry_method_names() { return names_in(kOdometryMethods); }

Words feature_kind_names() { return names_in(all_feature_kinds()); }

Words submap_cost_names() {
  Words names = registration_costs();
  names.insert(names.end(), {kJointCost, kOpen3dCost});
  return names;
}

OdometryMethod OdometryMethodOptions::odometry_method(const OdometryOptions& options,
                                                      const OdometryLabels& labels) const {
  const OdometryMethod method = find_named(kOdometryMethods, odometry()).make({*this, options, labels});
  return rotation() == "vanishing" ? with_vanishing_rotation(method) : method;
}

OdometryMethod OdometryMethodOptions::online_odometry_method(OdometryOptions options) const {
  if (!options.sparse_start()) return odometry_method(options);
  options.sparse_start.assign(false);
  return started_by_corners(odometry_method(options));
}

std::vector<FeatureKind> feature_kinds(const Words& names) {
  const std::vector<FeatureKind> known = all_feature_kinds();
  std::vector<FeatureKind> chosen;
  for (const std::string& name : names) chosen.push_back(find_named(known, name));
  return chosen;
}

SubmapAligner submap_aligner(const std::string& cost) {
  if (cost == kJointCost) return align_submaps_by_correlation;
  if (cost == kOpen3dCost) return pairwise_aligner(register_by_open3d);
  return pairwise_aligner(
      [cost](const CloudPyramid& source, const CloudPyramid& target, const Pose& initial) {
        return register_densely(source, target, initial, cost);
      });
}

Setting<std::string> usable(Setting<std::string> choice) {
  choice.assign(usable_name(choice(), choice.key()));
  return choice;
}

Setting<Words> usable(Setting<Words> choices) {
  Words names;
  for (const std::string& name : choices()) names.push_back(usable_name(name, choices.key()));
  choices.assign(names);
  return choices;
}

bool uses_descriptors(const Words& loop_features) {
  return std::ranges::count(loop_features, kLearnedFeatures.name) > 0;
}

}  // namespace reconstruct
