#pragma once

#include "io/recordings/calibration.h"
#include "io/recordings/listing.h"
#include "io/recordings/pairing.h"
#include "io/results/trajectory_file.h"

namespace reconstruct {

/// One way of arranging a recording in a folder.
struct Layout {
  std::string_view name;
  bool (*matches)(const fs::path& folder);
  void (*read)(const fs::path& folder, Dataset& dataset);
};

extern const Layout kEth3dLayout;
extern const Layout kIclLayout;
extern const Layout kIclRawLayout;
extern const Layout kOpen3dLayout;
extern const Layout kPlainLayout;
extern const Layout kReplicaLayout;
extern const Layout kScanNetLayout;
extern const Layout kSevenScenesLayout;
extern const Layout kTumLayout;

/// The first layout that matches, or null.
const Layout* detect_layout(const fs::path& folder);

/// Says which sequences the folder holds, or else what was looked for.
[[noreturn]] void reject_unknown_layout(const fs::path& folder);

}  // namespace reconstruct
