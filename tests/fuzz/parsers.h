#pragma once

#include <array>
#include <string_view>

#include "io/containers/lzfse.h"
#include "io/images/codecs.h"
#include "io/images/depth_file.h"
#include "io/recordings/cameras/calibration.h"
#include "io/recordings/dataset.h"
#include "io/recordings/frame_images.h"
#include "io/recordings/listing/file_lists.h"
#include "io/results/feature_files.h"
#include "io/results/frame_file.h"
#include "io/results/g2o.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "io/side_inputs/colmap.h"
#include "io/side_inputs/detections_file.h"
#include "io/side_inputs/toml_file.h"
#include "io/text.h"
#include "reconstruct/error.h"

namespace reconstruct::test {

/// Lists a recording in one file, and decodes its first frames.
inline void read_some_frames(const fs::path& file) {
  const Dataset dataset = list_dataset(file);
  for (size_t i = 0; i < std::min<size_t>(dataset.frames.size(), 2); ++i) {
    depth_of(dataset.frames[i], dataset.rig.depth);
    colour_of(dataset.frames[i]);
  }
}

/// Gives some bytes to each of our parsers. Each may refuse them with InputError; anything else is a fault.
inline int count_accepting_parsers(const fs::path& folder, std::string_view bytes) {
  const fs::path file = folder / "input";
  write_file(file, bytes);
  const auto with_extension = [&](const char* extension) {
    const fs::path link = fs::path(file) += extension;
    if (!fs::is_symlink(link)) fs::create_symlink("input", link);
    return link;
  };
  const std::vector<std::function<void()>> parsers{[&] { read_tum_trajectory(file); },
                                                   [&] { read_log_trajectory(file); },
                                                   [&] { read_matrix_trajectory(file); },
                                                   [&] { read_g2o(file); },
                                                   [&] { parse_toml(read_text(file), file); },
                                                   [&] {
                                                     Words warnings;
                                                     read_file_list(file, warnings);
                                                   },
                                                   [&] { read_associations(file); },
                                                   [&] { read_calibration(file); },
                                                   [&] { read_calibration(with_extension(".json")); },
                                                   [&] {
                                                     read_depth(with_extension(".depth"), {2, 2, 1, 1, 1, 1});
                                                   },
                                                   [&] { decode_frame(bytes, file, WithColour::kYes); },
                                                   [&] { decode_features(bytes, file); },
                                                   [&] { decode_surfels(bytes, file); },
                                                   [&] { decode_descriptors(bytes, file); },
                                                   [&] { read_detections(file); },
                                                   [&] { read_colmap_images(file); },
                                                   [&] { read_colmap_images(with_extension(".bin")); },
                                                   [&] { read_calibration(with_extension(".yaml")); },
                                                   [&] { read_calibration(with_extension(".xml")); },
                                                   [&] { decompress_lzfse(bytes, 1 << 20); },
                                                   [&] { read_some_frames(with_extension(".sens")); },
                                                   [&] { read_some_frames(with_extension(".db3")); },
                                                   [&] { decode_image_bytes(read_file(file)); },
                                                   [&] { decode_png(read_file(file)); }};
  int accepting = 0;
  for (const auto& parse : parsers) {
    try {
      parse();
      ++accepting;
    } catch (const InputError&) {
      continue;
    }
  }
  return accepting;
}

}  // namespace reconstruct::test
