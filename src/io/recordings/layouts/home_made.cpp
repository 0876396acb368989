// Any folder: depth and colour are told by what their images hold, and only then by their names.
#include <fmt/core.h>

#include "io/images/depth_file.h"
#include "io/recordings/layouts/layouts.h"
#include "io/recordings/listing/file_lists.h"

namespace reconstruct {
namespace {

void read_home_made(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  const std::vector<ImageSeries> all = survey_images(folder);
  const ImageSeries* depth = choose_depth(all, options, dataset.folder);
  if (depth == nullptr) {
    for (const ImageSeries& series : all) {
      if (contains_any(lower_case(series.label), {"depth"}))
        read_depth(series.files.front().path, {});  // It says what they are instead.
    }
    reject_unknown_layout(folder, all, dataset);
  }
  const ImageSeries* colour = choose_colour(all, *depth, options, dataset.folder);
  if (const fs::path list = find_entry(folder, {"associations.txt"}); !list.empty()) {
    read_associations(list, dataset);
  } else {
    pair_images(colour == nullptr ? StampedFiles() : colour->files, depth->files, dataset);
  }
  for (const ImageSeries& series : all) {
    if (&series != depth && &series != colour && series.files.size() > 1)
      dataset.findings.push_back(
          fmt::format("not used: {} (dataset.depth and dataset.colour choose)", series.label));
  }
  set_depth_scale(dataset, 1000, ScaleEvidence::kNone);
  find_calibration(folder, dataset);
  find_reference(folder, depth->files, dataset);
}

}  // namespace

const Layout kHomeMadeLayout{"home-made", [](const fs::path&) { return true; }, read_home_made};

}  // namespace reconstruct
