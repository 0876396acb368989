#include "io/side_inputs/priors_file.h"

#include <map>

#include "core/error.h"
#include "io/results/trajectory_file.h"
#include "io/side_inputs/colmap.h"
#include "io/text.h"

namespace reconstruct {
namespace {

constexpr size_t kMinPriors = 3;

std::string bare_name(std::string name) {
  std::replace(name.begin(), name.end(), '\\', '/');
  return lower_case(fs::path(name).stem());
}

Trajectory matched_by_name(const fs::path& file, const Dataset& dataset) {
  const std::vector<ColmapImage> images = read_colmap_images(file);
  if (images.empty()) reject_file(file, "holds no registered images");
  std::multimap<std::string, const ColmapImage*> by_name;
  for (const ColmapImage& image : images) by_name.emplace(bare_name(image.name), &image);
  Trajectory priors;
  for (const FrameFiles& frame : dataset.frames) {
    const auto [first, end] = by_name.equal_range(bare_name(frame.colour));
    if (first == end) continue;
    if (std::next(first) != end) {
      reject_file(file, "both '{:.80}' and '{:.80}' could be the frame {}", first->second->name,
                  std::next(first)->second->name, frame.colour.filename().string());
    }
    priors.push_back({frame.time, first->second->world_from_camera});
  }
  if (priors.size() < kMinPriors) {
    reject_file(
        file,
        "{} of its {} images are named like a frame, and {} must be; it has '{:.80}', and the dataset '{}'",
        priors.size(), images.size(), kMinPriors, images.front().name,
        dataset.frames.front().colour.filename().string());
  }
  return priors;
}

Trajectory matched_by_time(const fs::path& file, const Dataset& dataset) {
  const Trajectory given = read_tum_trajectory(file);
  const std::vector<int> partners = match_times(times_of(dataset.frames), times_of(given));
  Trajectory priors;
  for (size_t i = 0; i < partners.size(); ++i) {
    if (partners[i] >= 0) priors.push_back({dataset.frames[i].time, given[partners[i]].world_from_camera});
  }
  if (priors.size() < kMinPriors) {
    reject_file(file,
                "{} of its {} poses are within {} s of a frame, and {} must be; the first frame is at {}",
                priors.size(), given.size(), kMaxTimeDifference, kMinPriors, dataset.frames.front().time);
  }
  return priors;
}

}  // namespace

Trajectory read_priors(const fs::path& path, const Dataset& dataset) {
  const std::optional<fs::path> images = find_colmap_images(path);
  return images ? matched_by_name(*images, dataset) : matched_by_time(path, dataset);
}

}  // namespace reconstruct
