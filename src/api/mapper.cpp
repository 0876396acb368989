#include "reconstruct/mapper.h"

#include <utility>

#include "api/request.h"
#include "core/error.h"
#include "core/job.h"
#include "core/parallel.h"
#include "pipeline/frames/live_mapping.h"
#include "pipeline/frames/prepared_frame.h"
#include "pipeline/stored/stored.h"
#include "stereo/stereo_camera.h"
#include "workspace/workspace.h"

namespace reconstruct {

struct Mapper::State {
  Job silent{{}, Job::Console::kSilent};
  std::mutex turn;  ///< For add() and finish().
  bool is_strict = false;
  bool is_finished = false;
  std::optional<StereoCamera> stereo;
  std::optional<Workspace> workspace;
  std::optional<LiveMapping> mapping;
};

Mapper::Mapper(const Rig& rig, const Options& options, const std::filesystem::path& output,
               const MapperLimits& limits)
    : state_(std::make_unique<State>()) {
  const Job::Scope scope(&state_->silent);
  Settings settings = settings_of(options);
  const InputOptions& input = settings.input;
  if (input.first_frame() != 0 || input.last_frame() >= 0 || input.stride() != 1)
    reject("a Mapper takes every frame that it is given, so it has no stride or range of frames");
  if (limits.threads < 0 || !(limits.memory >= 0))
    reject("the limits of threads and memory must not be negative");
  state_->is_strict = input.strict();
  Rig used = rig;
  input.apply_to(used);
  check_rig(used);
  if (is_stereo(used)) {
    settings.suit_stereo(used);
    used = state_->stereo.emplace(used).rig();
  }
  if (!output.empty()) state_->workspace.emplace(output);
  state_->mapping.emplace(used, settings, output.empty() ? output : output / files::kCapture,
                          WithPhotographs::kYes,
                          LiveBudget{memory_of({.memory = limits.memory}), ThreadBudget(limits.threads)});
}

Mapper::~Mapper() {
  try {
    finish();
  } catch (const std::exception&) {
    return;
  }
}

std::optional<LivePose> Mapper::add(RecordedFrame frame) {
  const std::lock_guard lock(state_->turn);
  const Job::Scope scope(&state_->silent);
  if (state_->is_finished) reject("the Mapper has finished, and takes no more frames");
  FramePose pose;
  try {
    // Tracking runs on one thread. Its parallel loops are short, and a second thread would have to wait for a
    // core that a worker is using.
    with_threads(1, [&] {
      pose =
          state_->mapping->add(state_->stereo ? state_->stereo->match(std::move(frame)) : std::move(frame));
    });
  } catch (const EmptyFrame&) {
    if (state_->is_strict) throw;
  }
  if (pose.component == FramePose::kUnposed) return std::nullopt;
  return LivePose{to_matrix(pose.world_from_camera), pose.component};
}

std::vector<CameraPose> Mapper::poses() const { return state_->mapping->path(); }

std::vector<Surfel> Mapper::surfels() const { return state_->mapping->surfels(); }

void Mapper::finish() {
  const std::lock_guard lock(state_->turn);
  if (std::exchange(state_->is_finished, true)) return;
  const std::optional<Workspace> workspace = std::exchange(state_->workspace, std::nullopt);
  state_->mapping->finish();
  if (workspace) state_->mapping->write_results(StageFiles(workspace->root()));
}

}  // namespace reconstruct
