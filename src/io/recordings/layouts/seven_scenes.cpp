// 7-Scenes, 3DMatch and BundleFusion: frame-NNNNNN.color.*, .depth.png and .pose.txt, perhaps under seq-NN/.

#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

bool holds_frames(const fs::path& folder) { return !list_images(folder, ".depth.").empty(); }

/// The folder itself or its only seq-NN; else an empty path.
fs::path frame_folder(const fs::path& folder) {
  if (holds_frames(folder)) return folder;
  std::vector<fs::path> takes = entries_of(folder);
  std::erase_if(takes, [](const fs::path& entry) {
    return !lower_case(entry.filename()).starts_with("seq-") || !holds_frames(entry);
  });
  return takes.size() == 1 ? takes.front() : fs::path();
}

bool is_seven_scenes(const fs::path& folder) { return !frame_folder(folder).empty(); }

/// BundleFusion's info.txt, and the _info.txt of ScanNet's own reader.
void apply_info(const fs::path& file, Dataset& dataset) {
  const Document info = Document::read(file);
  const auto camera = [&](const std::string& kind, const std::string& size) {
    const Document matrix = info.at("m_calibration" + kind + "Intrinsic");
    const std::optional<Camera> found = camera_from_matrix(matrix.numbers(16));
    if (!found) matrix.reject_value("is not a camera matrix");
    return with_size(*found, image_side(info.at(size + "Width").number()),
                     image_side(info.at(size + "Height").number()));
  };
  set_camera(dataset, camera("Depth", "m_depth"), file);
  if (const Camera colour = camera("Color", "m_color"); !same_intrinsics(colour, dataset.rig.depth))
    dataset.rig.colours = {{colour}};
  set_depth_scale(dataset, info.at("m_depthShift").number(), ScaleEvidence::kStated, file);
}

void read_seven_scenes(const fs::path& folder, const DatasetOptions& /*options*/, Dataset& dataset) {
  const fs::path frames = frame_folder(folder);
  pair_images(list_images(frames, ".color."), list_images(frames, ".depth."), dataset);
  dataset.rig.depth_scale = 1000;
  dataset.reference = read_pose_files(list_numbered(frames, ".pose.txt"));
  const fs::path info = find_entry(frames, {"info.txt", "_info.txt"});
  if (!info.empty() && Document::read(info).find("m_depthShift")) return apply_info(info, dataset);

  constexpr Camera kSevenScenes{0, 0, 585, 585, 320, 240};
  apply_calibration(find_here_or_above(frames, "camera-intrinsics.txt"), dataset);
  find_calibration(frames, dataset);
  if (dataset.camera_origin.source.empty())
    set_camera(dataset, kSevenScenes, "assumed to be that of 7-Scenes; --intrinsics overrides it");
  if (dataset.rig.depth.fx != kSevenScenes.fx || dataset.rig.depth.cx != kSevenScenes.cx) return;

  // 7-Scenes itself, also as 3DMatch ships it. Its colour camera is known only roughly, and its offset not at
  // all.
  dataset.rig.colours = {{pinhole(525, 525, 320, 240), dataset.rig.depth_lens}};
  dataset.colour_is_unregistered = true;
}

}  // namespace

const Layout kSevenScenesLayout{"7-Scenes, 3DMatch or BundleFusion", is_seven_scenes, read_seven_scenes};

}  // namespace reconstruct
