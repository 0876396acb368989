// ETH3D SLAM: a TUM folder that always has calibration.txt and associated.txt.

#include "io/layouts/layouts.h"

namespace reconstruct {
namespace {

bool matches(const fs::path& folder) {
  return has_entry(folder, {"associated.txt"}) && has_entry(folder, {"calibration.txt"});
}

void read(const fs::path& folder, Sequence& sequence) { kTumLayout.read(folder, sequence); }

}  // namespace

const Layout kEth3dLayout{"ETH3D", matches, read};

}  // namespace reconstruct
