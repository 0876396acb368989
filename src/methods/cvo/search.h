#pragma once

#include "registration/icp.h"

namespace reconstruct {

struct ScoredPose {
  Pose target_from_source = Pose::Identity();
  double score = 0;  ///< See alignment_score().
};

/// A global start for CVO (Zhang 2024). It puts the centroids together, scores evenly spread rotations, and
/// climbs from the best few. So the clouds must show mostly the same part of a scene. The best result comes
/// first, and there is none for a cloud without extent.
std::vector<ScoredPose> search_rotations(const Cloud& source, const Cloud& target);

/// As register_clouds(), with those poses in place of FPFH's. Clouds that are too sparse for normals keep the
/// kernel's result. `score` is set to the best of the search.
std::optional<Registration> register_by_correlation(Cloud source, Cloud target, std::string* doubt,
                                                    double* score);

}  // namespace reconstruct
