#include "pipeline/frames/prepared_frame.h"

#include <fmt/core.h>

#include "io/byte_reader.h"
#include "sensor/recording.h"

namespace reconstruct {

PreparedFrame::PreparedFrame(RecordedFrame recorded, const Rectifier& rectifier,
                             const PreprocessOptions& options, const Backend& backend)
    : summary{.time = recorded.time, .has_colour = !recorded.colour.empty()} {
  check_frame(recorded);
  const std::string name = recorded.name;
  if (recorded.depth_time && std::isfinite(*recorded.depth_time))
    summary.depth_delay = *recorded.depth_time - recorded.time;
  if (recorded.device_pose)
    summary.device_pose = to_pose(*recorded.device_pose) * rectifier.depth_from_ideal();
  images = working_frame(rectifier(std::move(recorded)), rectifier.camera(), options, backend);
  if (images.has_colour()) {
    const PlaneIn depth = images.inverse_depth.in();
    // A blank wall that is overexposed also gives the same image again.
    if (const auto [darkest, brightest] = std::ranges::minmax(images.grey.pixels); darkest < brightest)
      summary.colour_hash = hash_bytes(bytes_of(images.grey.pixels.data(), images.grey.pixels.size()));
    summary.depth_hash = hash_bytes(bytes_of(depth.origin, depth.at(0, depth.height) - depth.origin));
    summary.is_dark = is_dark(images.grey);
  }
  summary.median_depth = median_depth(images.inverse_depth);
  if (summary.median_depth == 0)
    throw EmptyFrame(
        fmt::format("{}: has no depth between {} and {} m", name, options.min_depth(), options.max_depth()));
}

}  // namespace reconstruct
