// ETH3D SLAM: a TUM folder that always has calibration.txt and associated.txt.

#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

bool is_eth3d(const fs::path& folder) {
  return has_entry(folder, {"associated.txt"}) && has_entry(folder, {"calibration.txt"});
}

void read_eth3d(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  kTumLayout.read(folder, options, dataset);
}

}  // namespace

const Layout kEth3dLayout{"ETH3D", is_eth3d, read_eth3d};

}  // namespace reconstruct
