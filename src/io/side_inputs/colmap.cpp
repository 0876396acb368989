#include "io/side_inputs/colmap.h"

#include "core/error.h"
#include "core/limits.h"
#include "io/byte_reader.h"
#include "io/results/trajectory_file.h"
#include "io/text.h"

namespace reconstruct {
namespace {

constexpr const char* kNotAPose = "QW QX QY QZ TX TY TZ is not a unit quaternion and a translation";

/// From camera_from_world as QW QX QY QZ TX TY TZ.
std::optional<Pose> world_from_camera(const std::array<double, 7>& v) {
  if (!std::all_of(v.begin(), v.end(), [](double value) { return std::abs(value) <= limits::kMagnitude; }))
    return std::nullopt;
  const std::optional<Pose> pose =
      pose_from_quaternion_row(std::array{v[4], v[5], v[6], v[1], v[2], v[3], v[0]});
  return pose ? std::optional(pose->inverse()) : std::nullopt;
}

/// Each image has a line `ID QW QX QY QZ TX TY TZ CAMERA NAME`, then one of points, which may be empty or
/// very long. The name is the rest of its line, whatever it holds.
std::vector<ColmapImage> read_text_images(const fs::path& file) {
  constexpr size_t kNameField = 9;
  constexpr size_t kLongestImageLine = 8192;
  const std::string text = read_text(file);
  std::vector<ColmapImage> images;
  size_t number = 1;
  for (size_t start = 0; start < text.size(); ++number) {
    const size_t end = std::min(text.find('\n', start), text.size());
    const std::string_view line = trimmed(std::string_view(text).substr(start, end - start));
    start = end + 1;
    if (line.empty() || line.starts_with('#')) continue;
    const std::vector<std::string_view> fields = split_fields(line.substr(0, kLongestImageLine));
    const bool all_numbers = line.find_first_not_of("0123456789+-.eE \t") == std::string_view::npos;
    if (!images.empty() && all_numbers && (line.size() > kLongestImageLine || fields.size() % 3 == 0))
      continue;
    const std::string_view name =
        fields.size() < kNameField ? "" : trimmed({fields[kNameField - 1].end(), line.end()});
    if (name.empty())
      reject_file(file, "line {}: expected IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME", number);
    std::array<double, 7> values;
    for (size_t i = 0; i < values.size(); ++i) values[i] = parse_number(fields[1 + i]).value_or(NAN);
    const std::optional<Pose> pose = world_from_camera(values);
    if (!pose) reject_file(file, "line {}: {}", number, kNotAPose);
    images.push_back({std::string(name), *pose});
  }
  return images;
}

std::vector<ColmapImage> parse_binary_images(ByteReader reader) {
  constexpr size_t kPointBytes = 24;
  std::vector<ColmapImage> images;
  for (auto left = reader.read<uint64_t>(); left > 0; --left) {
    const auto id = reader.read<uint32_t>();
    const std::optional<Pose> pose = world_from_camera(reader.read<std::array<double, 7>>());
    if (!pose) reject("image {}: {}", id, kNotAPose);
    reader.read<uint32_t>();  // The camera.
    images.push_back({std::string(reader.take(reader.rest().find('\0'))), *pose});
    reader.take(1);
    const auto points = reader.read<uint64_t>();
    reader.take(std::min<uint64_t>(points, reader.left() + 1) * kPointBytes);
  }
  if (reader.left() > 0) reject("is not COLMAP's images.bin: it goes on after its last image");
  return images;
}

}  // namespace

std::vector<ColmapImage> read_colmap_images(const fs::path& file) {
  if (lower_case(file.extension()) != ".bin") return read_text_images(file);
  return naming(file, [&] { return parse_binary_images(ByteReader(read_file(file))); });
}

std::optional<fs::path> find_colmap_images(const fs::path& path) {
  std::error_code error;
  if (!fs::is_directory(path, error)) {
    const bool is_images =
        lower_case(path.extension()) == ".bin" || lower_case(path.filename()) == "images.txt";
    return is_images ? std::optional(path) : std::nullopt;
  }
  for (const char* folder : {"", "0", "sparse", "sparse/0"}) {
    for (const char* name : {"images.bin", "images.txt"}) {
      if (fs::exists(path / folder / name, error)) return path / folder / name;
    }
  }
  reject_file(path, "is not a COLMAP model: it has no images.bin or images.txt, here or in sparse/0");
}

}  // namespace reconstruct
