#include "core/opencv_view.h"
#include "io/images/codecs.h"
#include "io/recordings/layouts/layouts.h"
#include "io/results/ply.h"
#include "tools/export/keyframes.h"
#include "workspace/json.h"

namespace reconstruct {
namespace {

Json intrinsics_of(const Camera& camera) {
  return {{"w", camera.width}, {"h", camera.height},    {"fl_x", camera.fx},
          {"fl_y", camera.fy}, {"cx", camera.cx + 0.5}, {"cy", camera.cy + 0.5}};
}

std::string millimetre_png(const Plane& inverse_depth) {
  Image<uint16_t> depth(inverse_depth.width(), inverse_depth.height());
  for (int y = 0; y < depth.height; ++y) {
    std::transform(inverse_depth.row(y), inverse_depth.row(y) + depth.width, depth.row(y), [](float inverse) {
      return inverse * UINT16_MAX > 1000 ? std::lround(1000 / inverse) : 0;
    });
  }
  return encode_png(as_mat(depth));
}

}  // namespace

void export_nerfstudio(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder) {
  constexpr const char* kPoints = "sparse_pc.ply";
  const std::vector<ExportedView> views =
      export_keyframes(run, request, folder, Framing::kAsRecorded,
                       [&](size_t, const ExportedView& view, const Plane& inverse_depth) {
                         folder.write("depth/" + view.stem + ".png", millimetre_png(inverse_depth));
                       });
  folder.write(kPoints, encode_points(initial_points(run)));

  // Keys at the top would override those of the frames.
  const bool one_camera = std::all_of(views.begin(), views.end(), [&](const ExportedView& view) {
    return intrinsics_of(view.camera) == intrinsics_of(views.front().camera);
  });
  Json root{{"camera_model", "OPENCV"}, {"depth_unit_scale_factor", 0.001}, {"ply_file_path", kPoints}};
  if (one_camera) root.update(intrinsics_of(views.front().camera));
  for (const ExportedView& view : views) {
    Json frame{
        {"file_path", "images/" + view.stem + ".jpg"},
        {"depth_file_path", "depth/" + view.stem + ".png"},
        {"transform_matrix", rows_of(from_opengl_camera(view.world_from_camera))}};  // It is its own inverse.
    if (!one_camera) frame.update(intrinsics_of(view.camera));
    root["frames"].push_back(std::move(frame));
  }
  folder.write("transforms.json", json_text(root, 1) + '\n');
}

}  // namespace reconstruct
