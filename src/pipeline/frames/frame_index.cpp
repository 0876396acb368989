#include "pipeline/frames/frame_index.h"

#include "core/error.h"
#include "core/log.h"
#include "core/statistics.h"
#include "io/results/frame_file.h"
#include "sensor/background.h"

namespace reconstruct {
namespace {

/// A few bad frames are an accident of recording; more point to a fault that the user should know of first.
void report_skipped(const Words& problems, size_t total, const InputOptions& input, Words& warnings) {
  constexpr size_t kNamed = 10;
  if (problems.empty()) return;
  if (input.strict()) reject("{}", problems.front());
  if (problems.size() == total || problems.size() > std::max<size_t>(3, total / 5)) {
    reject("{} of {} frames are unusable. The first: {}", problems.size(), total, problems.front());
  }
  std::string warning =
      fmt::format("skipped {} of {} frames (--strict refuses instead)", problems.size(), total);
  for (size_t i = 0; i < problems.size(); ++i) {
    if (i < kNamed) warning += "\n  " + problems[i];
    if (i == kNamed) warning += "\n  log.txt names the others";
    if (i >= kNamed) log::debug("  skipped {}", problems[i]);
  }
  warnings.push_back(warning);
}

std::vector<float> running_median(const std::vector<float>& values) {
  constexpr ptrdiff_t kAround = 30;
  std::vector<float> medians(values.size());
  for (ptrdiff_t i = 0; i < std::ssize(values); ++i)
    medians[i] = median(std::vector(values.begin() + std::max<ptrdiff_t>(i - kAround, 0),
                                    values.begin() + std::min(i + kAround + 1, std::ssize(values))));
  return medians;
}

}  // namespace

FrameIndex index_frames(const std::deque<FrameOutcome>& outcomes, const Sensor& sensor,
                        const InputOptions& input, Words& warnings) {
  if (outcomes.empty()) reject("the recording has no frames");
  FrameIndex index{sensor};
  std::vector<float> depths;
  Words problems;
  std::vector<int> stalled;
  std::vector<int> dark;
  const FrameSummary* last = nullptr;
  for (int position = 0; position < std::ssize(outcomes); ++position) {
    const auto& [summary, problem] = outcomes[position];
    if (!problem.empty()) {
      problems.push_back(problem);
      continue;
    }
    if (!index.times.empty() && summary.time <= index.times.back()) {
      reject("the frames' times must ascend, but frame {} is at {} s, after one at {} s",
             input.position_of(position), summary.time, index.times.back());
    }
    // Depth that repeats too is a frame that was saved twice, or a generated camera at rest.
    const bool repeats =
        last != nullptr && !summary.colour_hash.empty() && summary.colour_hash == last->colour_hash;
    const bool has_stalled =
        repeats && !summary.is_dark &&
        (summary.depth_hash != last->depth_hash || (!stalled.empty() && stalled.back() + 1 == position));
    last = &summary;
    if (has_stalled) stalled.push_back(position);
    if (summary.is_dark) dark.push_back(position);
    if (!summary.has_colour || has_stalled || summary.is_dark)
      index.without_colour.push_back(index.times.size());
    if (summary.device_pose) index.device_poses.push_back({summary.time, *summary.device_pose});
    index.times.push_back(summary.time);
    index.positions.push_back(position);
    index.depth_delays.push_back(summary.depth_delay);
    depths.push_back(summary.median_depth);
  }
  report_skipped(problems, outcomes.size(), input, warnings);
  for (const auto& [positions, cause] :
       {std::pair(&stalled, "repeats that of the frame before, while depth goes on"),
        {&dark, "is too dark to show anything"}}) {
    if (positions->empty()) continue;
    warnings.push_back(fmt::format(
        "in {} frames from {} to {}, the colour image {}; depth alone is used there", positions->size(),
        input.position_of(positions->front()), input.position_of(positions->back()), cause));
  }
  index.sensor.scene_depth = median(depths);
  index.depths = running_median(depths);
  if (std::ranges::count(index.depth_delays, 0) == std::ssize(depths)) index.depth_delays.clear();
  return index;
}

void handle_static_background(const PreprocessOptions& options, FrameIndex& index, Draft& draft) {
  constexpr size_t kSamples = 20;
  const auto load = [&](int position, WithColour with_colour) {
    return decode_frame(draft.files.read(files::frame(position)), files::frame(position), with_colour);
  };
  std::vector<int> all(index.positions.size());
  std::iota(all.begin(), all.end(), 0);
  const std::vector<int> chosen = spread(all, kSamples);
  const auto samples = parallel_map(chosen.size(), [&](size_t i) {
    Frame frame = load(index.positions[chosen[i]], WithColour::kNo);
    return std::ranges::binary_search(index.without_colour, chosen[i]) ? without_colour(std::move(frame))
                                                                       : frame;
  });
  const std::optional<StaticBackground> background = find_static_background(samples, index.sensor);
  if (!background) return;
  const std::string finding =
      fmt::format("the camera stood still while {:.0f}% of its view moved", 100 * background->moving_share);
  if (options.follow() != "object") {
    // Where the lesser part stands still, it is more likely to be fixed to a camera that moves.
    if (background->moving_share < 0.5F)
      draft.warnings.push_back(
          finding +
          ", and the path follows what stood still. For an object on a turntable, give --preset object");
    return;
  }
  log::info("  {}; the path follows that, and the rest is left out", finding);
  std::vector<float> depths = parallel_map(all.size(), [&](size_t i) {
    Frame frame = load(index.positions[i], WithColour::kYes);
    background->remove_from(frame.inverse_depth);
    draft.files.write(files::frame(index.positions[i]), encode_frame(frame, options.max_depth()));
    return median_depth(frame.inverse_depth);
  });
  std::erase(depths, 0.0F);
  if (!depths.empty()) index.sensor.scene_depth = median(depths);
  index.depths.clear();
  index.device_poses.clear();  // They describe the stand.
}

}  // namespace reconstruct
