#include "pipeline/steps.h"

namespace reconstruct {
namespace {

/// Each recording's own path.
LoopClosed close_loops(const Steps& steps, const Planned<Preprocessed>& frames) {
  // Each frame is aligned densely with a keyframe. This drifts, and may break into segments. The path shows
  // what moved and how the sensor errs, and from here on the frames are corrected for both.
  const auto odometry = steps.track(frames);

  // Over a short stretch the drift is small, so its frames fuse into one surface.
  const auto submaps = steps.fuse_submaps(odometry);
  const auto described = steps.describe(odometry, submaps);

  // Submaps that show the same place tie the path to itself.
  const auto loops = steps.find_loops(odometry, submaps, described);
  return {frames, odometry, submaps, described, loops};
}

/// The poses of all recordings, in one world.
Planned<Estimate> estimate_poses(const std::vector<Steps>& each,
                                 const std::vector<Planned<Preprocessed>>& frames) {
  const Steps& steps = each.front();
  const auto whole =
      steps.join(map_in_turn(each.size(), [&](int i) { return close_loops(each[i], frames[i]); }));

  // The graph spreads the drift over the path, and prunes the loops that contradict the others.
  const auto graph = steps.optimize(whole);

  // Now that the poses are close, submaps, keyframes and frames are aligned with all that they overlap.
  return steps.refine(whole, graph);
}

}  // namespace

PlannedResults plan_reconstruction(Plan& plan, const std::vector<RecordingInputs>& recordings,
                                   const Planned<Machine>& machine, Online online) {
  const auto each =
      map_in_turn(recordings.size(), [&](int i) { return Steps(plan, recordings[i], machine, i); });
  const Steps& steps = each.front();

  // If asked for, a first map is made as the frames come. That leaves them preprocessed, in a capture.
  const auto capture = online == Online::kFirst ? steps.map_online() : Planned<fs::path>();

  // Both images of each frame become what one pinhole would see, small and filtered.
  const auto frames = map_in_turn(each.size(), [&](int i) { return each[i].preprocess(capture); });

  const auto estimate =
      recordings.front().side.poses ? steps.take_given_poses(frames.front()) : estimate_poses(each, frames);

  // The frames are fused once more, at their final poses, a tile at a time.
  const auto tiles = steps.fuse(estimate, frames.front());

  // The tiles become one mesh, which is set upright, cropped and labelled.
  const auto surface = steps.assemble_mesh(estimate, tiles);

  // The model is compared with the frames: does it explain what was recorded?
  const auto verdict = steps.check(estimate, tiles);

  // The photographs are painted on the simplified mesh.
  return {estimate, steps.texture(estimate, surface), verdict};
}

}  // namespace reconstruct
