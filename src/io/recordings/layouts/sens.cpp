// ScanNet's .sens, version 4: both cameras, then per frame a pose, two stamps and the two compressed images.
#include "core/limits.h"
#include "io/byte_reader.h"
#include "io/containers/chunks.h"
#include "io/images/codecs.h"
#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

bool is_sens(const fs::path& file) {
  return lower_case(file.extension()) == ".sens" && file_starts_with(file, "");
}

std::vector<double> read_matrix(ByteReader& reader) {
  const auto values = reader.read<std::array<float, 16>>();
  return {values.begin(), values.end()};
}

struct SensHeader {
  Camera colour;
  Camera depth;
  Pose colour_from_depth;
  bool colour_is_raw = false;
  bool depth_is_raw = false;
  float depth_scale = 0;
  uint64_t frames = 0;
};

SensHeader read_sens_header(ByteReader& reader) {
  if (const auto version = reader.read<uint32_t>(); version != 4)
    reject("is a .sens file of version {}, and only 4 is known", version);
  reader.counted<uint64_t>();  // The sensor's name.
  const std::optional<Camera> colour = camera_from_matrix(read_matrix(reader));
  const Pose base_from_colour = pose_from_matrix(read_matrix(reader)).value_or(Pose::Identity());
  const std::optional<Camera> depth = camera_from_matrix(read_matrix(reader));
  const Pose base_from_depth = pose_from_matrix(read_matrix(reader)).value_or(Pose::Identity());
  const auto [colour_codec, depth_codec] = reader.read<std::array<int32_t, 2>>();
  const auto [colour_width, colour_height, width, height] = reader.read<std::array<uint32_t, 4>>();
  if (!colour || !depth) reject("has intrinsics that are no camera matrix");
  if (depth_codec != 0 && depth_codec != 1)
    reject(
        "has its depth in Occipital's compression, which is not supported; export its frames with ScanNet's "
        "reader");
  return {with_size(*colour, image_side(colour_width), image_side(colour_height)),
          with_size(*depth, image_side(width), image_side(height)),
          base_from_colour.inverse() * base_from_depth,
          colour_codec == 0,
          depth_codec == 0,
          reader.read<float>(),
          reader.read<uint64_t>()};
}

Decoder sens_colour(const LargeFile& file, uint64_t at, uint64_t size, const SensHeader& header) {
  return [file, at, size, camera = header.colour, raw = header.colour_is_raw] {
    return raw ? image_from_rows(file.read(at, size), camera.width, camera.height, CV_8UC3)
               : decode_image_bytes(file.read(at, size));
  };
}

Decoder sens_depth(const LargeFile& file, uint64_t at, uint64_t size, const SensHeader& header) {
  return [file, at, size, camera = header.depth, raw = header.depth_is_raw] {
    const std::string stored = file.read(at, size);
    return image_from_rows(raw ? stored : decompress("zlib", stored, sizeof(uint16_t) * camera.pixels()),
                           camera.width, camera.height, CV_16U);
  };
}

/// Frames are stamped in microseconds, or not at all; then they are numbered.
void list_sens_frames(const fs::path& path, const LargeFile& file, uint64_t at, const SensHeader& header,
                      Dataset& dataset) {
  constexpr uint64_t kFrameHeader = 96;
  std::vector<std::optional<Pose>> poses;
  while (dataset.frames.size() < std::min<uint64_t>(header.frames, limits::kFrames + 1) &&
         kFrameHeader <= file.size() - at) {
    const std::string bytes = file.read(at, kFrameHeader);
    ByteReader reader(bytes);
    const std::optional<Pose> pose = pose_from_matrix(read_matrix(reader));
    const auto [colour_stamp, depth_stamp, colour_size, depth_size] = reader.read<std::array<uint64_t, 4>>();
    at += kFrameHeader;
    if (colour_size > file.size() - at || depth_size > file.size() - at - colour_size) break;
    const fs::path name = path / std::to_string(dataset.frames.size());
    dataset.frames.push_back({.time = 1e-6 * (colour_stamp > 0 ? colour_stamp : depth_stamp),
                              .colour = colour_size > 0 ? name : "",
                              .depth = name,
                              .decode_colour = sens_colour(file, at, colour_size, header),
                              .decode_depth = sens_depth(file, at + colour_size, depth_size, header)});
    poses.push_back(pose);
    at += colour_size + depth_size;
  }
  const std::vector<double> times = times_of(dataset.frames);
  const bool is_stamped =
      std::adjacent_find(times.begin(), times.end(), std::greater_equal<>()) == times.end();
  for (size_t i = 0; i < poses.size(); ++i) {
    if (!is_stamped) dataset.frames[i].time = i;
    if (poses[i]) dataset.reference.push_back({dataset.frames[i].time, *poses[i]});
  }
}

void read_sens(const fs::path& path, const DatasetOptions& /*options*/, Dataset& dataset) {
  constexpr uint64_t kLongestHeader = 4096;
  const LargeFile file(path);
  const std::string start = file.read(0, kLongestHeader);
  ByteReader reader(start);
  SensHeader header = naming(path, [&] { return read_sens_header(reader); });
  const uint64_t stated_frames = header.frames;
  if (stated_frames == 0) header.frames = UINT64_MAX;  // The count is written last.
  list_sens_frames(path, file, reader.position(), header, dataset);
  if (dataset.frames.size() != stated_frames) dataset.cut_short.push_back(path);
  set_camera(dataset, header.depth, path);
  dataset.rig.colours = {{header.colour, {}, to_matrix(header.colour_from_depth)}};
  if (!(header.depth_scale > 0)) reject_file(path, "its depth scale is not positive");
  set_depth_scale(dataset, header.depth_scale, ScaleEvidence::kStated, path);
  dataset.containers.files.push_back(path);
}

}  // namespace

const Layout kSensLayout{"ScanNet .sens", is_sens, read_sens};

}  // namespace reconstruct
