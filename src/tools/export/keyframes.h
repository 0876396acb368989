#pragma once

#include <functional>

#include "core/cloud.h"
#include "core/trajectory.h"
#include "tools/export/writers.h"

namespace reconstruct {

/// A sharp frame whose photograph has been written.
struct ExportedView {
  std::string stem;  ///< Its time, and any recording's number. The photograph is images/STEM.jpg.
  Camera camera;     ///< A pinhole.
  Pose world_from_camera = Pose::Identity();
};

/// Called in parallel, with the view's number and its depth, which shows the same view at its own size.
using DepthVisitor = std::function<void(size_t, const ExportedView&, const Plane& inverse_depth)>;

enum class Framing {
  kAsRecorded,
  /// Trainers of Gaussian splats take the principal point for the middle of the image, and cut a name at its
  /// first point. So each image is cropped about the former, and its stem has `_` for the latter.
  kForSplatting,
};

/// Opens the run's recording again, and writes the sharpest photograph of each stretch of the path, without
/// distortion.
std::vector<ExportedView> export_keyframes(const FinishedRun& run, const ExportRequest& request,
                                           ExportFolder& folder, Framing framing, const DepthVisitor& visit);

/// Evenly spread over the run's surfels: enough to start from, and quick to load.
Cloud initial_points(const FinishedRun& run);

}  // namespace reconstruct
