#include "tools/localize.h"

#include <deque>

#include "core/error.h"
#include "core/log.h"
#include "core/parallel.h"
#include "core/progress.h"
#include "io/byte_reader.h"
#include "io/images/image_file.h"
#include "io/recordings/photograph_set.h"
#include "localization/localizer.h"
#include "methods/descriptors/keypoints.h"
#include "pipeline/inputs/settings.h"
#include "pipeline/inputs/side_inputs.h"
#include "tools/finished_run.h"

namespace reconstruct {
namespace {

struct StampedQuery {
  double time = 0;
  std::optional<Query> query;  ///< None for a frame without colour.
  std::string problem;
};

/// Gives a function that prepares the next frame, and at the end an empty one.
using QueryStream = std::function<std::function<StampedQuery()>()>;

StampedQuery query_of(RecordedFrame recorded, const Rectifier& rectifier, const PreprocessOptions& options) {
  StampedQuery stamped{recorded.time};
  if (recorded.colour.empty()) return stamped;
  Frame frame = working_frame(rectifier(std::move(recorded)), rectifier.camera(), options);
  const Sensor sensor{working_camera(rectifier.camera(), options), static_cast<float>(options.depth_noise()),
                      median_depth(frame.inverse_depth)};
  stamped.query = {std::move(frame), sensor};
  return stamped;
}

/// A photograph is taken for a frame whose sensor measured no depth.
StampedQuery query_of(const StampedFile& file, const PhotographSet& set, const PreprocessOptions& options) {
  RecordedFrame recorded{.time = file.time, .colour = read_colour_image(file.path), .name = file.path};
  const int width = recorded.colour.width;
  const int height = recorded.colour.height;
  const bool is_stated = set.camera.fx > 0;
  if (is_stated &&
      (std::abs(set.camera.cx / width - 0.5) > 0.2 || std::abs(set.camera.cy / height - 0.5) > 0.2))
    reject_file(file.path, "is {}x{}, which does not fit the camera's principal point", width, height);
  const Camera camera = with_size(
      is_stated ? set.camera : pinhole(width, width, (width - 1) / 2.0, (height - 1) / 2.0), width, height);
  recorded.depth = {width, height};
  StampedQuery stamped =
      query_of(std::move(recorded), Rectifier({.depth = camera, .depth_lens = set.lens}, options), options);
  if (!is_stated) stamped.query->sensor.camera.fx = stamped.query->sensor.camera.fy = 0;
  return stamped;
}

/// Some frames at a time, so that memory does not depend on their number.
Trajectory place_all(const Localizer& localizer, const QueryStream& next, size_t count, bool is_strict) {
  constexpr size_t kBatch = 200;
  Trajectory placed;
  Words problems;
  Progress progress("placing", count);
  for (size_t first = 0; first < count; first += kBatch) {
    std::deque<StampedQuery> batch;
    parallel_stream([&]() -> std::function<void()> {
      std::function<StampedQuery()> pending = batch.size() < kBatch ? next() : nullptr;
      if (!pending) return {};
      return [pending = std::move(pending), &own = batch.emplace_back()] {
        try {
          own = pending();
        } catch (const InputError& error) {
          own.problem = error.what();
        }
      };
    });
    std::vector<Query> queries;
    for (StampedQuery& own : batch) {
      if (!own.problem.empty()) problems.push_back(own.problem);
      if (own.query) queries.push_back(std::move(*own.query));
    }
    if (!problems.empty() && (is_strict || problems.size() == count)) reject("{}", problems.front());
    const std::vector<std::optional<Placement>> places = localizer.place(queries);
    for (auto place = places.begin(); const StampedQuery& own : batch) {
      if (own.query && *place++) placed.push_back({own.time, place[-1]->world_from_camera});
    }
    progress.advance(batch.size());
  }
  if (!problems.empty())
    log::warn(
        fmt::format("skipped {} of {} frames. The first: {}", problems.size(), count, problems.front()));
  if (placed.empty()) log::warn("no frame was found in the run");
  log::info("placed {} of {} frames", placed.size(), count);
  return placed;
}

}  // namespace

Trajectory localize(const fs::path& workspace, const fs::path& dataset, const Options& options,
                    size_t memory) {
  const FinishedRun run(workspace);
  if (const std::string doubt = run.doubt(); !doubt.empty()) log::warn(doubt);
  const Stored stages = run.stages();
  const Frames frames = run.frames(stages);
  const std::vector<FramePose> poses = stages.poses("export");
  const Settings& settings = settings_of(options);
  const auto learned = [network = load_network(settings.descriptors)](const Frame& frame, const Sensor&,
                                                                      int count) {
    return learned_keypoints(frame, network, count);
  };
  const std::unique_ptr localizer =
      naming(workspace, [&] { return std::make_unique<Localizer>(frames, poses, memory, learned); });
  std::optional<Dataset> opened;
  PhotographSet set;
  try {
    opened = open_dataset(dataset, options);
  } catch (const InputError&) {
    set = find_photographs(dataset, settings.input);
    if (set.files.empty()) throw;
  }
  if (!opened) {
    log::info("{}: {} photograph(s) without depth", dataset.string(), set.files.size());
    if (set.camera.fx == 0)
      log::warn(
          "nothing states the camera, so each photograph's focal length is estimated; --intrinsics is more "
          "exact");
    const auto next = [&, i = size_t{0}]() mutable -> std::function<StampedQuery()> {
      if (i == set.files.size()) return {};
      return [&, &file = set.files[i++]] { return query_of(file, set, settings.preprocess); };
    };
    return place_all(*localizer, next, set.files.size(), settings.input.strict());
  }
  if (opened->colour_size.isZero() && !opened->stereo)
    reject_file(dataset, "has no colour images, and a place is known again by its look");
  for (const std::string& warning : opened->warnings) log::warn(warning);
  const Recording recording = recording_of(*opened);
  const Rectifier rectifier(recording.rig, settings.preprocess);
  const auto next = [&, stream = recording.open()]() -> std::function<StampedQuery()> {
    PendingFrame pending = stream();
    if (!pending) return {};
    return [&, pending = std::move(pending)] { return query_of(pending(), rectifier, settings.preprocess); };
  };
  return place_all(*localizer, next, recording.frames, settings.input.strict());
}

}  // namespace reconstruct
