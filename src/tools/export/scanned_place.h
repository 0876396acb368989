#pragma once

#include "core/error.h"
#include "maps/upright_scan.h"
#include "tools/finished_run.h"

namespace reconstruct {

/// A finished run, as the maps take it.
struct ScannedPlace {
  ScannedPlace(const FinishedRun& run, WithColour colour) : ScannedPlace(run, colour, run.stages()) {}

  /// Throws InputError if there is none.
  std::vector<Storey> storeys() const {
    std::vector<Storey> found = find_storeys(scan);
    if (found.empty())
      reject_file(root,
                  "shows no floor under the camera; scan a square metre or more of it, or state which way is "
                  "up with --up");
    return found;
  }

  fs::path root;
  std::vector<ModelPiece> pieces;
  UprightScan scan;

 private:
  ScannedPlace(const FinishedRun& run, WithColour colour, const Stored& stages)
      : root(run.root()),
        pieces(run.model(colour)),
        scan(pieces, run.model_from_world(), run.frames(stages), stages.poses("export")) {}
};

/// The name of a storey's file, without its ending: "map", "map-2" and so on.
inline std::string stem_of_storey(const std::string& stem, size_t storey) {
  return storey == 0 ? stem : fmt::format("{}-{}", stem, storey + 1);
}

}  // namespace reconstruct
