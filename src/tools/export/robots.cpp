// A map for Nav2, and a scene for MuJoCo.
#include <fmt/format.h>

#include "core/log.h"
#include "core/opencv_view.h"
#include "io/images/codecs.h"
#include "maps/convex_pieces.h"
#include "maps/occupancy.h"
#include "tools/export/scanned_place.h"
#include "tools/export/writers.h"

namespace reconstruct {
namespace {

// The pieces are thin, so their contacts are stiff. They are in a group that the viewer hides.
constexpr const char* kMujocoScene = R"(<mujoco model="scan">{3}
  <default>
    <default class="scan_look">
      <geom type="mesh" contype="0" conaffinity="0" group="2"/>
      <mesh inertia="shell"/>
    </default>
    <default class="scan_touch">
      <geom type="mesh" group="3" priority="1" solref="0.005 1"/>
    </default>
  </default>
  <asset>
{0}  </asset>
  <worldbody>
    <geom name="scan_ground" class="scan_touch" type="plane" size="0 0 1" pos="0 0 {2:.4f}"/>
{1}  </worldbody>
</mujoco>
)";

/// MuJoCo takes no mesh of under four vertices.
void add_looks(std::vector<ModelPiece> pieces, ExportFolder& folder, std::string& assets,
               std::string& geoms) {
  const Eigen::Isometry3f turn = z_up_from_model().cast<float>();
  for (int number = 0; ModelPiece & piece : pieces) {
    if (piece.vertices.size() < 4) continue;
    const std::string name = fmt::format("scan_{}", number++);
    for (auto& vertex : piece.vertices)
      Eigen::Vector3f::Map(vertex.data()) = turn * Eigen::Vector3f(vertex.data());
    folder.write(name + ".obj", obj_text(piece));
    assets += fmt::format("    <mesh class=\"scan_look\" name=\"{0}\" file=\"{0}.obj\"/>\n", name);
    const std::string material = piece.texture.empty() ? "" : fmt::format(" material=\"{}\"", name);
    geoms += fmt::format("    <geom class=\"scan_look\" mesh=\"{}\"{}/>\n", name, material);
    if (piece.texture.empty()) continue;
    folder.write(name + ".png", encode_png(as_mat(piece.texture)));
    assets += fmt::format(
        "    <texture name=\"{0}\" type=\"2d\" file=\"{0}.png\"/>\n"
        "    <material name=\"{0}\" texture=\"{0}\" emission=\"0.6\" specular=\"0\"/>\n",
        name);
  }
}

}  // namespace

void export_occupancy(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder) {
  const double cell = request.cell.value_or(0.05);
  const Numbers band = request.band.empty() ? Numbers{0.1, 1.5} : request.band;
  if (!(cell >= 0.005 && cell <= 1)) reject("--cell must be from 0.005 to 1 m");
  if (band.size() != 2 || !(band[0] > 0 && band[0] < band[1] && band[1] < 100))
    reject("--band takes two heights above the floor, in metres and the lower first, such as 0.1,1.5");
  const ScannedPlace place(run, WithColour::kNo);
  for (size_t number = 0; const Storey& storey : place.storeys()) {
    const FloorGrid map = occupancy_map(place.scan, storey, cell, band[0], band[1]);
    const std::string stem = stem_of_storey("map", number++);
    std::string image = fmt::format("P5\n{} {}\n255\n", map.values.width, map.values.height);
    for (int y = map.values.height - 1; y >= 0; --y) image += bytes_of(map.values.row(y), map.values.width);
    folder.write(stem + ".pgm", image);
    // The grey of the unknown is an occupancy of 50/255, which must be above the threshold for free.
    folder.write(
        stem + ".yaml",
        fmt::format("image: {}.pgm\nmode: trinary\nresolution: {:.6f}\norigin: [{:.6f}, 0.0]\nnegate: 0\n"
                    "occupied_thresh: 0.65\nfree_thresh: 0.196\n",
                    stem, cell, fmt::join(map.corner, ", ")));
    log::info("{}: the floor is at {:.2f} m, and {:.1f} m² are free", stem, storey.floor,
              cell * cell * std::ranges::count(map.values.pixels, kFree));
  }
}

void export_mujoco(const FinishedRun& run, const ExportRequest& /*request*/, ExportFolder& folder) {
  constexpr size_t kMostPieces = 2000;
  constexpr double kBelowFloor = 0.015;  // m. A plane there carries what rolls where the floor was not seen.
  const ScannedPlace place(run, WithColour::kYes);
  const double ground = place.storeys().front().floor - kBelowFloor;
  const std::vector<Points> pieces = convex_pieces(place.scan, kMostPieces);
  std::string assets;
  std::string geoms;
  add_looks(place.pieces, folder, assets, geoms);
  for (size_t i = 0; i < pieces.size(); ++i) {
    assets += fmt::format("    <mesh name=\"scan_piece_{}\" vertex=\"", i);
    for (const Eigen::Vector3f& corner : pieces[i]) assets += fmt::format(" {:.4f}", fmt::join(corner, " "));
    assets += "\"/>\n";
    geoms += fmt::format("    <geom class=\"scan_touch\" mesh=\"scan_piece_{}\"/>\n", i);
  }
  const std::string remark =
      run.doubt().empty() ? "" : "\n  <!-- The scan's verdict is not good; see its report. -->";
  folder.write("scene.xml", fmt::format(kMujocoScene, assets, geoms, ground, remark));
  log::info("{} convex pieces", pieces.size());
}

}  // namespace reconstruct
