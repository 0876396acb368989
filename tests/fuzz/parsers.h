#pragma once

#include <fstream>
#include <map>
#include <string_view>

#include "io/containers/lzfse.h"
#include "io/images/codecs.h"
#include "io/images/depth_file.h"
#include "io/recordings/cameras/calibration.h"
#include "io/recordings/dataset.h"
#include "io/recordings/frame_images.h"
#include "io/recordings/given_reference.h"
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

/// Lists a recording and decodes its first frames. Its cameras and its unit are then checked too, but need
/// not pass, as a seed's images are too small for a run.
inline void read_some_frames(const fs::path& path) {
  const Dataset dataset = list_dataset(path);
  for (size_t i = 0; i < std::min<size_t>(dataset.frames.size(), 2); ++i) {
    if (!dataset.stereo) depth_of(dataset.frames[i], dataset.rig.depth);
    colour_of(dataset.frames[i]);
  }
  try {
    const Dataset opened = open_dataset(path, {}, {}, {0.1, 10});
    opened.stereo ? read_pair(opened.frames.front()) : recording_of(opened).open()()();
  } catch (const InputError&) {
    return;
  }
}

/// A folder as one input: each file follows a line `==> NAME <==`, as `tail` prints several.
inline fs::path write_bundle(const fs::path& folder, std::string_view bytes) {
  constexpr std::string_view kOpen = "\n==> ";
  constexpr std::string_view kClose = " <==\n";
  fs::remove_all(folder);
  fs::create_directories(folder);
  for (size_t at = bytes.find(kOpen); at != std::string_view::npos;) {
    const size_t start = bytes.find(kClose, at + kOpen.size());
    if (start == std::string_view::npos) break;
    const std::string name(bytes.substr(at + kOpen.size(), start - at - kOpen.size()));
    at = bytes.find(kOpen, start + kClose.size());
    const auto is_plain = [](unsigned char letter) {
      return std::isalnum(letter) != 0 || std::string_view("_./").find(letter) != std::string_view::npos;
    };
    if (name.size() > 100 || !std::ranges::all_of(name, is_plain) || name.starts_with('/') ||
        contains_any(name, {".."}))
      continue;
    std::error_code error;
    fs::create_directories((folder / name).parent_path(), error);
    std::ofstream(folder / name, std::ios::binary)
        << bytes.substr(start + kClose.size(), at - start - kClose.size());
  }
  return folder;
}

/// Some bytes, which are also in a file.
class FuzzInput {
 public:
  FuzzInput(const fs::path& folder, std::string_view bytes) : bytes(bytes), file(folder / "input") {
    write_file(file, bytes);
  }

  fs::path named(const char* extension) const {
    fs::path link = fs::path(file) += extension;
    if (!fs::is_symlink(link)) fs::create_symlink("input", link);
    return link;
  }

  const std::string_view bytes;
  const fs::path file;
};

using Parser = void (*)(const FuzzInput&);

/// Our parsers, by the family of formats that they read. A seed's name has its family after `seed-`.
inline const std::multimap<std::string_view, Parser> kParsers{
    {"table", [](const FuzzInput& in) { read_tum_trajectory(in.file); }},
    {"table", [](const FuzzInput& in) { read_log_trajectory(in.file); }},
    {"table", [](const FuzzInput& in) { read_matrix_trajectory(in.file); }},
    {"table", [](const FuzzInput& in) { read_g2o(in.file); }},
    {"table",
     [](const FuzzInput& in) {
       Words warnings;
       read_file_list(in.file, warnings);
     }},
    {"table",
     [](const FuzzInput& in) {
       Dataset dataset;
       read_associations(in.file, dataset);
     }},
    {"table",
     [](const FuzzInput& in) {
       Dataset dataset{.frames = {{}, {.time = 1}}};
       use_given_reference(in.file, dataset);
     }},
    {"table",
     [](const FuzzInput& in) {
       read_depth(in.named(".depth"), {2, 2, 1, 1, 1, 1});
     }},
    {"table", [](const FuzzInput& in) { read_detections(in.file); }},
    {"table", [](const FuzzInput& in) { read_colmap_images(in.file); }},
    {"document", [](const FuzzInput& in) { parse_toml(read_text(in.file), in.file); }},
    {"document", [](const FuzzInput& in) { read_calibration(in.file); }},
    {"document", [](const FuzzInput& in) { read_calibration(in.named(".json")); }},
    {"document", [](const FuzzInput& in) { read_calibration(in.named(".yaml")); }},
    {"document", [](const FuzzInput& in) { read_calibration(in.named(".xml")); }},
    {"stored", [](const FuzzInput& in) { decode_frame(in.bytes, in.file, WithColour::kYes); }},
    {"stored", [](const FuzzInput& in) { decode_features(in.bytes, in.file); }},
    {"stored", [](const FuzzInput& in) { decode_surfels(in.bytes, in.file); }},
    {"stored", [](const FuzzInput& in) { decode_descriptors(in.bytes, in.file); }},
    {"stored", [](const FuzzInput& in) { read_colmap_images(in.named(".bin")); }},
    {"image", [](const FuzzInput& in) { decompress_lzfse(in.bytes, 1 << 20); }},
    {"image", [](const FuzzInput& in) { decode_image_bytes(in.bytes); }},
    {"image", [](const FuzzInput& in) { decode_png(in.bytes); }},
    {"image", [](const FuzzInput& in) { decode_bare_values(in.bytes); }},
    {"bag", [](const FuzzInput& in) { read_some_frames(in.named(".bag")); }},
    {"sqlite", [](const FuzzInput& in) { read_some_frames(in.named(".db3")); }},
    {"video", [](const FuzzInput& in) { read_some_frames(in.named(".mkv")); }},
    {"container", [](const FuzzInput& in) { read_some_frames(in.named(".sens")); }},
    {"folder", [](const FuzzInput& in) {
       read_some_frames(write_bundle(in.file.parent_path() / "bundle", in.bytes));
     }}};

/// Gives some bytes to the parsers of one family, or with an empty name to all. Each may refuse them with
/// InputError; anything else is a fault.
inline int count_accepting_parsers(const fs::path& folder, std::string_view bytes, std::string_view family) {
  const FuzzInput input(folder, bytes);
  int accepting = 0;
  for (const auto& [name, parse] : kParsers) {
    if (!family.empty() && name != family) continue;
    try {
      parse(input);
      ++accepting;
    } catch (const InputError&) {
      continue;
    }
  }
  return accepting;
}

}  // namespace reconstruct::test
