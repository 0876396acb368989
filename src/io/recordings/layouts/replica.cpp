// Replica: results/frameNNNNNN.jpg, results/depthNNNNNN.png, traj.txt, and cam_params.json one folder up.

#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

StampedFiles results(const fs::path& folder, std::string_view kind) {
  return list_images(find_entry(folder, {"results"}), kind);
}

bool is_replica(const fs::path& folder) { return !results(folder, "depth").empty(); }

void read_replica(const fs::path& folder, const DatasetOptions& /*options*/, Dataset& dataset) {
  const StampedFiles depths = results(folder, "depth");
  pair_images(results(folder, "frame"), depths, dataset);
  dataset.rig.depth_scale = 6553.5;
  set_camera(dataset, pinhole(600, 600, 599.5, 339.5), "the Replica camera");
  apply_calibration(find_here_or_above(folder, "cam_params.json"), dataset);
  if (const fs::path file = find_entry(folder, {"traj.txt"}); !file.empty())
    set_reference_by_position(read_matrix_trajectory(file), depths, dataset);
}

}  // namespace

const Layout kReplicaLayout{"Replica", is_replica, read_replica};

}  // namespace reconstruct
