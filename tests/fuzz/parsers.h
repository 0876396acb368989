#pragma once

#include <array>
#include <string_view>

#include "io/depth_file.h"
#include "io/descriptors_file.h"
#include "io/features_file.h"
#include "io/frame_file.h"
#include "io/g2o.h"
#include "io/images/codecs.h"
#include "io/layouts/calibration.h"
#include "io/layouts/file_lists.h"
#include "io/toml_file.h"
#include "io/trajectory_file.h"
#include "reconstruct/error.h"

namespace reconstruct::test {

/// Gives one file to each of our parsers. Each may refuse it with InputError; anything else is a fault.
/// The files are links to the same bytes under the names that the parsers look at.
inline int count_accepting_parsers(const fs::path& file, const fs::path& as_json,
                                   const fs::path& as_ray_lengths) {
  const std::array<std::function<void()>, 14> parsers{[&] { read_tum_trajectory(file); },
                                                      [&] { read_log_trajectory(file); },
                                                      [&] { read_matrix_trajectory(file); },
                                                      [&] { read_g2o(file); },
                                                      [&] { read_toml(file); },
                                                      [&] { read_file_list(file); },
                                                      [&] { read_associations(file); },
                                                      [&] { read_calibration(file); },
                                                      [&] { read_calibration(as_json); },
                                                      [&] {
                                                        read_depth(as_ray_lengths, {2, 2, 1, 1, 1, 1});
                                                      },
                                                      [&] { read_frame(file, WithColour::kYes); },
                                                      [&] { read_features(file); },
                                                      [&] { read_descriptors(file); },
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

inline int count_accepting_parsers(const fs::path& folder, std::string_view bytes) {
  write_file(folder / "input", bytes);
  for (const char* name : {"input.json", "input.depth"}) {
    if (!fs::is_symlink(folder / name)) fs::create_symlink("input", folder / name);
  }
  return count_accepting_parsers(folder / "input", folder / "input.json", folder / "input.depth");
}

}  // namespace reconstruct::test
