#include "commands.h"
#include "core/error.h"
#include "io/containers/archive.h"
#include "io/recordings/layouts/layouts.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "pipeline/inputs/settings.h"
#include "pipeline/stored/stored.h"
#include "tools/eval/loop_error.h"
#include "tools/eval/surface_error.h"
#include "tools/eval/trajectory_error.h"
#include "workspace/workspace.h"

namespace reconstruct::cli {
namespace {

bool is_ply(const fs::path& file) { return lower_case(file.extension()) == ".ply"; }

void print_surface_error(const fs::path& reference_file, const fs::path& estimate_file,
                         const EvalArguments& arguments) {
  CloudOrigin origin;
  const Cloud reference = read_ply_surface(reference_file, &origin);
  Cloud estimate = read_ply_surface(estimate_file, &origin);
  if (!arguments.no_align) estimate = transformed(estimate, align_surfaces(reference, estimate));
  const SurfaceError error = surface_error(reference, estimate, arguments.threshold);
  fmt::print("accuracy: {:.6f} m\ncompleteness: {:.6f} m\n", error.accuracy, error.completeness);
  fmt::print("surface precision: {:.4f}\nsurface recall: {:.4f}\nF-score: {:.4f} at {} m\n", error.precision,
             error.recall, error.f_score, arguments.threshold);
}

void print_trajectory_error(const Trajectory& reference, const fs::path& estimate_file) {
  const Trajectory estimate = read_trajectory(estimate_file);
  const std::optional<TrajectoryError> error = trajectory_error(reference, estimate);
  if (!error)
    reject_file(estimate_file,
                "fewer than 3 of its {} poses are within {} s of one of the {} reference poses",
                estimate.size(), kMaxTimeDifference, reference.size());
  fmt::print("ATE RMSE: {:.6f} m\nATE mean: {:.6f} m\nATE max: {:.6f} m\n", error->ate_rmse, error->ate_mean,
             error->ate_max);
  fmt::print("RPE translation: {:.6f} m\nRPE rotation: {:.6f} deg\n", error->rpe_translation,
             error->rpe_rotation / kDegree);
  if (const std::optional<Drift>& drift = error->per_second)
    fmt::print("drift per second: {:.6f} m, {:.6f} deg\n", drift->translation, drift->rotation / kDegree);
  if (const std::optional<Drift>& drift = error->per_metre)
    fmt::print("drift per distance: {:.4f} %, {:.6f} deg/m, over {:g} to {:g} m\n", 100 * drift->translation,
               drift->rotation / kDegree, error->stretch, 8 * error->stretch);
  fmt::print("matched poses: {} of {}\n", error->matched, estimate.size());
}

void print_loop_score(const Trajectory& reference, const fs::path& workspace) {
  const Stored stored(workspace);
  const LoopScore score = score_loops(stored.loops(), stored.submaps().places(), stored.odometry(),
                                      stored.frames().timeline.stamps(), reference);
  fmt::print("loop precision: {:.4f} ({} of {} accepted)\n", score.precision(), score.correct,
             score.accepted);
  fmt::print("loop recall: {:.4f} ({} of {} true)\n", score.recall(), score.found, score.true_loops);
  if (score.accepted == 0) return;
  fmt::print("loops at a false place: {}\nloops with an imprecise pose: {}\n", score.accepted - score.correct,
             score.imprecise);
  fmt::print("median error of accepted loops: {:.6f} m\n", score.median_error);
}

}  // namespace

void eval_command(const EvalArguments& arguments, const Options& options) {
  const fs::path reference = arguments.reference;
  const fs::path estimate = arguments.estimate;
  const bool whole_run = fs::is_directory(estimate);
  if (is_ply(reference))
    return print_surface_error(reference, whole_run ? estimate / "mesh.ply" : estimate, arguments);
  if (is_ply(estimate)) reject_file(reference, "must be a PLY file, since the estimate is one");

  const Trajectory poses =
      fs::is_directory(reference) || is_archive(reference) || detect_layout(reference) != nullptr
          ? list_dataset(reference, settings_of(options).dataset).reference
          : read_trajectory(reference);
  if (poses.empty()) reject_file(reference, "has no reference poses");
  print_trajectory_error(poses, whole_run ? estimate / files::kTrajectory : estimate);
  if (whole_run && fs::exists(stage_folder(estimate, "loops"))) print_loop_score(poses, estimate);
}

}  // namespace reconstruct::cli
