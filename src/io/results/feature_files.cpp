#include "io/results/feature_files.h"

#include <cstring>

#include "core/error.h"
#include "core/limits.h"

namespace reconstruct {
namespace {

using ByteMatrix = Eigen::Matrix<uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
constexpr float kSteps = 510;

struct FeaturesHeader {
  std::array<char, 4> magic{'R', 'F', 'E', '1'};  ///< The digit is the format's version.
  uint32_t count = 0;
  uint32_t length = 0;
};

struct DescriptorsHeader {
  std::array<char, 4> magic{'R', 'D', 'E', '1'};  ///< The digit is the format's version.
  uint32_t count = 0;
  uint32_t length = 0;
  uint32_t keys = 0;
};

}  // namespace

std::string encode_features(const Features& features) {
  const FeaturesHeader header{.count = static_cast<uint32_t>(features.points.size()),
                              .length = static_cast<uint32_t>(features.descriptors.cols())};
  const ByteMatrix descriptors = (features.descriptors.array() * kSteps).round().min(255).cast<uint8_t>();
  std::string bytes;
  bytes.append(bytes_of(&header));
  bytes.append(bytes_of(features.points.data(), features.points.size()));
  bytes.append(bytes_of(descriptors.data(), descriptors.size()));
  return bytes;
}

Features decode_features(std::string_view bytes, const fs::path& file) {
  FeaturesHeader header;
  if (bytes.size() < sizeof header || !bytes.starts_with(bytes_of(&header.magic)))
    reject_file(file, "is not a feature file of this format version");
  std::memcpy(&header, bytes.data(), sizeof header);
  const size_t point_bytes = header.count * sizeof(Eigen::Vector3f);
  if (bytes.size() != sizeof header + point_bytes + size_t{header.count} * header.length)
    reject_file(file, "is damaged");

  Features features{Points(header.count), {}};
  std::copy_n(bytes.data() + sizeof header, point_bytes, reinterpret_cast<char*>(features.points.data()));
  const auto* descriptors = reinterpret_cast<const uint8_t*>(bytes.data() + sizeof header + point_bytes);
  features.descriptors =
      Eigen::Map<const ByteMatrix>(descriptors, header.count, header.length).cast<float>() / kSteps;
  return features;
}

std::string encode_descriptors(const SurfelDescriptors& descriptors) {
  const auto& [values, keys] = descriptors;
  const DescriptorsHeader header{.count = static_cast<uint32_t>(values.rows()),
                                 .length = static_cast<uint32_t>(values.cols()),
                                 .keys = static_cast<uint32_t>(keys.size())};
  std::string bytes;
  bytes.append(bytes_of(&header));
  bytes.append(bytes_of(keys.data(), keys.size()));
  bytes.append(bytes_of(values.data(), values.size()));
  return bytes;
}

SurfelDescriptors decode_descriptors(std::string_view bytes, const fs::path& file) {
  DescriptorsHeader header;
  if (bytes.size() < sizeof header || !bytes.starts_with(bytes_of(&header.magic)))
    reject_file(file, "is not a descriptor file of this format version");
  std::memcpy(&header, bytes.data(), sizeof header);
  const size_t key_bytes = header.keys * sizeof(int);
  const size_t value_bytes = sizeof(float) * header.count * header.length;
  if (header.length > limits::kDescriptorLength || bytes.size() != sizeof header + key_bytes + value_bytes)
    reject_file(file, "is damaged");
  SurfelDescriptors read{Descriptors(header.count, header.length), std::vector<int>(header.keys)};
  std::copy_n(bytes.data() + sizeof header, key_bytes, reinterpret_cast<char*>(read.keys.data()));
  std::copy_n(bytes.data() + sizeof header + key_bytes, value_bytes,
              reinterpret_cast<char*>(read.values.data()));
  for (const int key : read.keys) {
    if (key < 0 || key >= read.values.rows()) reject_file(file, "is damaged");
  }
  return read;
}

}  // namespace reconstruct
