#include "odometry/methods.h"

#include "core/setting.h"

namespace reconstruct {
namespace {

constexpr std::array kMethods{OdometryMethod{"dense", WithColour::kNo, locate_densely},
                              OdometryMethod{"cvo", WithColour::kYes, locate_by_correlation},
                              OdometryMethod{"sparse", WithColour::kNo, locate_by_matches}};

}  // namespace

Alignment TrackingProblem::assess(const Pose& reference_from_current) const {
  return assess_alignment(reference.view(alignment.samples()), current.pyramid(), reference_from_current,
                          alignment);
}

Words odometry_method_names() { return names_in(kMethods); }

const OdometryMethod& odometry_method(std::string_view name) { return find_named(kMethods, name); }

}  // namespace reconstruct
