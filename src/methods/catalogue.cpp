#include "methods/catalogue.h"

#include "methods/cvo/adjustment.h"
#include "methods/cvo/odometry.h"
#include "methods/descriptors/fusion.h"
#include "methods/sparse/odometry.h"
#include "registration/register.h"

namespace reconstruct {
namespace {

constexpr const char* kJointCost = "rkhs";

struct OdometryEntry {
  std::string_view name;
  OdometryMethod (*make)(const MethodOptions& chosen, const OdometryOptions& options);
};

constexpr std::array kOdometryMethods{
    OdometryEntry{"dense",
                  [](const MethodOptions&, const OdometryOptions& options) {
                    return dense_odometry(options.sparse_start());
                  }},
    OdometryEntry{"cvo", [](const MethodOptions&, const OdometryOptions&) { return cvo_odometry(); }},
    OdometryEntry{"sparse", [](const MethodOptions& chosen, const OdometryOptions&) {
                    return sparse_odometry(chosen.sparse_solver() == "umeyama"
                                               ? SparseSolver::kUmeyama
                                               : SparseSolver::kRotationFirst);
                  }}};

std::vector<FeatureKind> all_feature_kinds() { return {kSiftFeatures, kFpfhFeatures, kLearnedFeatures}; }

}  // namespace

Words odometry_method_names() { return names_in(kOdometryMethods); }

Words feature_kind_names() { return names_in(all_feature_kinds()); }

Words submap_cost_names() {
  Words names = registration_costs();
  names.emplace_back(kJointCost);
  return names;
}

OdometryMethod MethodOptions::odometry_method(const OdometryOptions& options) const {
  return find_named(kOdometryMethods, odometry()).make(*this, options);
}

std::vector<FeatureKind> MethodOptions::feature_kinds() const {
  const std::vector<FeatureKind> known = all_feature_kinds();
  std::vector<FeatureKind> chosen;
  for (const std::string& name : loop_features()) chosen.push_back(find_named(known, name));
  return chosen;
}

SubmapAligner MethodOptions::submap_aligner() const {
  return cost_is_joint() ? align_submaps_by_correlation : pairwise_aligner(submap_cost());
}

bool MethodOptions::loops_use_descriptors() const {
  return std::count(loop_features().begin(), loop_features().end(), kLearnedFeatures.name) > 0;
}

bool MethodOptions::cost_is_joint() const { return submap_cost() == kJointCost; }

}  // namespace reconstruct
