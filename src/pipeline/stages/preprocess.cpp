#include "sensor/preprocess.h"
#include "core/error.h"
#include "core/log.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "io/images/depth_file.h"
#include "io/images/image_file.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"

namespace reconstruct {
namespace {

struct Outcome {
  float median_depth = 0;
  std::string problem;  ///< Why the frame was skipped.
};

float process_frame(const StageContext& context, const Rectifier& rectifier, int position) {
  const Dataset& dataset = context.dataset;
  const Camera& camera = dataset.rig.depth;
  const PreprocessOptions& options = context.settings.preprocess;
  const FrameFiles& source = dataset.frames[position];
  if (!source.problem.empty()) reject("{}", source.problem);
  Image<float> depth = read_depth(source.depth, camera).values;
  if (depth.width != camera.width || depth.height != camera.height) {
    reject_file(source.depth, "is {}x{}, but the other frames are {}x{}", depth.width, depth.height,
                camera.width, camera.height);
  }
  const Image<Rgb> colour =
      rectifier.colour(source.colour.empty() ? Image<Rgb>() : read_colour_image(source.colour));
  const Frame frame = preprocess_frame(rectifier.depth(std::move(depth)), dataset.rig.depth_scale, colour,
                                       camera, options, context.backend);
  const float typical_depth = median_depth(frame.inverse_depth);
  if (typical_depth == 0)
    reject_file(source.depth, "has no depth between {} and {} m", options.min_depth(), options.max_depth());
  write_frame(context.output / files::frame(position), frame, options.max_depth());
  return typical_depth;
}

/// A few bad frames are an accident of recording; more point to a fault that the user should know of first.
void report_skipped(const Words& problems, StageContext& context) {
  constexpr size_t kNamed = 10;
  const size_t total = context.dataset.frames.size();
  if (problems.empty()) return;
  if (context.settings.input.strict()) reject("{}", problems.front());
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
  context.warnings.push_back(warning);
}

void run(StageContext& context) {
  const Dataset& dataset = context.dataset;
  const Rectifier rectifier(dataset.rig);
  const auto outcomes = parallel_map("frames", dataset.frames.size(), [&](size_t position) {
    try {
      const std::string file = files::frame(position);
      const auto compute = [&] { return fmt::format("{}", process_frame(context, rectifier, position)); };
      return Outcome{std::stof(context.journal.remember(file, {file}, compute)), {}};
    } catch (const InputError& error) {
      return Outcome{0, error.what()};
    }
  });

  FrameIndex index;
  std::vector<float> depths;
  Words problems;
  for (size_t position = 0; position < outcomes.size(); ++position) {
    if (!outcomes[position].problem.empty()) {
      problems.push_back(outcomes[position].problem);
      continue;
    }
    index.times.push_back(dataset.frames[position].time);
    index.positions.push_back(position);
    depths.push_back(outcomes[position].median_depth);
  }
  report_skipped(problems, context);
  const PreprocessOptions& options = context.settings.preprocess;
  index.sensor = {working_camera(dataset.rig.depth, options), static_cast<float>(options.depth_noise()),
                  median(depths)};
  write_record(context.output / files::kFrames, index);
  log::info("  {} frames at {}x{}, median depth {:.2f} m", depths.size(), index.sensor.camera.width,
            index.sensor.camera.height, index.sensor.scene_depth);
}

}  // namespace

Stage preprocess_stage() { return {"preprocess", 1, {"input", "preprocess"}, {"dataset"}, run}; }

}  // namespace reconstruct
