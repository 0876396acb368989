// The pipeline from values to values.
#include "api/backend_choice.h"
#include "check/verdict.h"
#include "core/error.h"
#include "core/job.h"
#include "core/parallel.h"
#include "io/results/pieces_file.h"
#include "io/results/ply.h"
#include "pipeline/steps.h"
#include "reconstruct/reconstruction.h"
#include "workspace/runner.h"

namespace reconstruct {
namespace {

Segment to_segment(const Estimate& estimate, const StageFiles& results, int component,
                   const InputOptions& input) {
  const std::string folder = files::part_folder(component);
  std::vector<int> labels;
  Mesh mesh = decode_mesh(results.read(folder + files::kMesh), files::kMesh, &labels);
  Segment segment{.mesh = {{}, std::move(mesh.colours), std::move(mesh.triangles), std::move(labels)},
                  .surfels = decode_surfels(results.read(folder + files::kSurfels), files::kSurfels)};
  segment.mesh.vertices.reserve(mesh.vertices.size());
  for (const Eigen::Vector3f& vertex : mesh.vertices)
    segment.mesh.vertices.push_back({vertex.x(), vertex.y(), vertex.z()});
  for (const int frame : frames_of_component(estimate.poses, component)) {
    segment.poses.push_back({input.position_of(estimate.frames.info[frame].position),
                             estimate.frames.stamp(frame),
                             to_matrix(estimate.poses[frame].world_from_camera)});
  }
  return segment;
}

}  // namespace

Reconstruction reconstruct(const Recording& recording, const Options& options, const Control& control,
                           const Resources& resources) {
  if (resources.threads < 0) reject("the number of threads must not be negative");
  Job job(control, Job::Console::kSilent);
  const Job::Scope scope(&job);
  Settings settings = settings_of(options);
  const Recording selected = open_frames(recording, settings);
  const std::vector<RecordingInputs> inputs{{{selected}, settings, read_side_inputs(settings, selected.rig)}};
  Reconstruction result;
  with_threads(resources.threads, [&] {
    Plan plan;
    const PlannedResults planned =
        plan_reconstruction(plan, inputs, unkeyed_value(Machine{&choose_backend(resources.backend)}));
    Words warnings = run_in_memory(plan);
    const Estimate& estimate = planned.estimate.get();
    const StageFiles& results = planned.files.get();
    const Pose model_from_world =
        results.read_record<TexturePlan>(files::kTexturePlan).upright.model_from_world;
    result = {to_segment(estimate, results, 0, settings.input),
              {},
              std::move(warnings),
              {to_matrix(model_from_world), decode_pieces(results.read(files::kPieces), files::kPieces)}};
    auto assessment = planned.verdict.get().read_record<Assessment>(files::kVerdict);
    result.verdict = assessment.verdict;
    result.doubts = std::move(assessment.doubts);
    for (int component = 1; results.has(files::part_folder(component) + files::kMesh); ++component)
      result.unjoined.push_back(to_segment(estimate, results, component, settings.input));
  });
  return result;
}

}  // namespace reconstruct
