#include "io/recordings/photograph_set.h"

#include "core/error.h"
#include "io/recordings/cameras/calibration.h"
#include "io/recordings/listing/image_series.h"
#include "io/text.h"

namespace reconstruct {
namespace {

StampedFiles photographs_at(const fs::path& path) {
  const auto is_image = [](const fs::path& file) {
    return fs::is_regular_file(file) && is_image_name(lower_case(file.filename()));
  };
  std::vector<fs::path> loose = fs::is_directory(path) ? entries_of(path) : std::vector{path};
  std::erase_if(loose, std::not_fn(is_image));
  const std::vector<ImageSeries> series =
      fs::is_directory(path) ? survey_images(path) : std::vector<ImageSeries>();
  if (std::ranges::count(series, ImageSeries::Content::kDepth, &ImageSeries::content) > 0) return {};
  if (loose.empty()) return series.size() == 1 ? series.front().files : StampedFiles();
  Words names(loose.size());
  std::ranges::transform(loose, names.begin(), [](const fs::path& file) { return file.filename().string(); });
  if (StampedFiles numbered = stamped(loose.front().parent_path(), names); numbered.size() == loose.size())
    return numbered;
  StampedFiles files;
  for (const fs::path& file : loose) files.push_back({1.0 * files.size(), file});
  return files;
}

}  // namespace

PhotographSet find_photographs(const fs::path& path, const InputOptions& options) {
  PhotographSet set;
  for (size_t i = 0; StampedFile & file : photographs_at(path)) {
    if (options.selects(i++)) set.files.push_back(std::move(file));
  }
  Dataset stated;
  if (!set.files.empty() && fs::is_directory(path)) find_calibration(path, stated);
  if (options.intrinsics().empty() && !stated.camera_origin.problem.empty())
    reject("{}", stated.camera_origin.problem);
  options.apply_to(stated.rig);
  set.camera = stated.rig.depth;
  set.lens = stated.rig.depth_lens;
  return set;
}

}  // namespace reconstruct
