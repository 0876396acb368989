#include "model/solid/solid.h"

#include "core/log.h"
#include "io/byte_reader.h"
#include "io/results/glb.h"
#include "io/results/ply.h"
#include "io/results/stl.h"
#include "io/results/trajectory_file.h"
#include "model/export_options.h"
#include "tools/export/writers.h"

namespace reconstruct {

void export_solid(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder) {
  const std::vector<ModelPiece> model = run.model();
  const StageFiles& stored = run.results();
  const Pose model_from_world = run.model_from_world();
  Trajectory cameras = read_tum_trajectory(stored.folder() / files::kTrajectory);
  for (StampedPose& camera : cameras) camera.world_from_camera = model_from_world * camera.world_from_camera;
  Mesh full = decode_mesh(stored.read(files::kMesh), stored.folder() / files::kMesh);
  for (Eigen::Vector3f& vertex : full.vertices) vertex = model_from_world.cast<float>() * vertex;
  const auto box = crop_box(request.crop);
  Solid solid = naming(request.workspace, [&] { return make_solid(model, full, cameras, box); });
  folder.write("solid.glb", encode_glb(solid.pieces));

  // Printers take millimetres, with z up.
  Eigen::AlignedBox3f extent;
  for (Eigen::Vector3f& vertex : solid.mesh.vertices)
    extent.extend(vertex = 1000 * Eigen::Vector3f(vertex.x(), -vertex.z(), vertex.y()));
  folder.write("solid.stl", encode_stl(solid.mesh));
  log::info("the solid measures {:.0f} × {:.0f} × {:.0f} mm, and holds {:.4g} litres", extent.sizes().x(),
            extent.sizes().y(), extent.sizes().z(), 1000 * solid.volume);
  log::info("{:.0f}% of its surface was never seen and is made up; its base alone is {:.0f}%",
            100 * solid.unseen, 100 * solid.base);
}

}  // namespace reconstruct
