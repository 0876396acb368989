#include "io/side_inputs/colmap.h"

#include <fmt/format.h>

#include <cstring>

#include "core/error.h"
#include "core/limits.h"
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

/// Each image has a row `ID QW QX QY QZ TX TY TZ CAMERA NAME`, then one of points, which may be empty.
std::vector<ColmapImage> read_text_images(const fs::path& file) {
  constexpr size_t kNameField = 9;
  const Table table(file);
  std::vector<ColmapImage> images;
  for (size_t row = 0; row < table.size(); ++row) {
    const auto& fields = table.fields(row);
    if (!images.empty() && fields.size() % 3 == 0 && parse_number(fields.back())) continue;
    if (fields.size() <= kNameField)
      table.reject_row(row, "expected IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME");
    std::array<double, 7> values;
    for (size_t i = 0; i < values.size(); ++i) values[i] = table.number(row, 1 + i);
    const std::optional<Pose> pose = world_from_camera(values);
    if (!pose) table.reject_row(row, kNotAPose);
    images.push_back({fmt::format("{}", fmt::join(fields.begin() + kNameField, fields.end(), " ")), *pose});
  }
  return images;
}

std::vector<ColmapImage> read_binary_images(const fs::path& file) {
  constexpr size_t kPointBytes = 24;
  const std::string bytes = read_file(file);
  std::string_view rest = bytes;
  const auto take = [&](size_t count, size_t size = 1) {
    if (count > rest.size() / size) reject_file(file, "is cut short, or is not COLMAP's images.bin");
    return std::exchange(rest, rest.substr(count * size)).substr(0, count * size);
  };
  const auto read = [&]<class T>(T value) {
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  };
  std::vector<ColmapImage> images;
  for (uint64_t left = read(uint64_t{}); left > 0; --left) {
    const uint32_t id = read(uint32_t{});
    const std::optional<Pose> pose = world_from_camera(read(std::array<double, 7>{}));
    if (!pose) reject_file(file, "image {}: {}", id, kNotAPose);
    read(uint32_t{});  // The camera.
    images.push_back({std::string(take(rest.find('\0'))), *pose});
    take(1);
    take(read(uint64_t{}), kPointBytes);
  }
  if (!rest.empty()) reject_file(file, "is not COLMAP's images.bin: it goes on after its last image");
  return images;
}

}  // namespace

std::vector<ColmapImage> read_colmap_images(const fs::path& file) {
  return lower_case(file.extension()) == ".bin" ? read_binary_images(file) : read_text_images(file);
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
