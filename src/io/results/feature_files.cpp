#include "io/results/feature_files.h"

#include <cstring>

#include "core/error.h"
#include "core/limits.h"

namespace reconstruct {
namespace {

using ByteMatrix = Eigen::Matrix<uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
constexpr float kSteps = 510;

struct Header {
  std::array<char, 4> magic{'R', 'F', 'E', '1'};  ///< The digit is the format's version.
  uint32_t count = 0;
  uint32_t length = 0;
};

struct Header {
  std::array<char, 4> magic{'R', 'D', 'E', '1'};  ///< The digit is the format's version.
  uint32_t count = 0;
  uint32_t length = 0;
  uint32_t keys = 0;
};

}  // namespace

void write_features(const fs::path& file, const Features& features) {
  const Header header{.count = static_cast<uint32_t>(features.points.size()),
                      .length = static_cast<uint32_t>(features.descriptors.cols())};
  const ByteMatrix descriptors = (features.descriptors.array() * kSteps).round().min(255).cast<uint8_t>();
  OutputFile output(file);
  output.write(bytes_of(&header));
  output.write(bytes_of(features.points.data(), features.points.size()));
  output.write(bytes_of(descriptors.data(), descriptors.size()));
  output.commit();
}

Features read_features(const fs::path& file) {
  const std::string bytes = read_file(file);
  Header header;
  if (bytes.size() < sizeof header || !bytes.starts_with(bytes_of(&header.magic)))
    reject_file(file, "is not a feature file of this format version");
  std::memcpy(&header, bytes.data(), sizeof header);
  const size_t point_bytes = header.count * sizeof(Eigen::Vector3f);
  if (bytes.size() != sizeof header + point_bytes + size_t{header.count} * header.length)
    reject_file(file, "is damaged");

  Features features{Points(header.count), {}};
  std::copy_n(&bytes[sizeof header], point_bytes, reinterpret_cast<char*>(features.points.data()));
  const auto* descriptors = reinterpret_cast<const uint8_t*>(&bytes[sizeof header + point_bytes]);
  features.descriptors =
      Eigen::Map<const ByteMatrix>(descriptors, header.count, header.length).cast<float>() / kSteps;
  return features;
}

void write_descriptors(const fs::path& file, const SurfelDescriptors& descriptors) {
  const auto& [values, keys] = descriptors;
  const Header header{.count = static_cast<uint32_t>(values.rows()),
                      .length = static_cast<uint32_t>(values.cols()),
                      .keys = static_cast<uint32_t>(keys.size())};
  OutputFile output(file);
  output.write(bytes_of(&header));
  output.write(bytes_of(keys.data(), keys.size()));
  output.write(bytes_of(values.data(), values.size()));
  output.commit();
}

SurfelDescriptors read_descriptors(const fs::path& file) {
  const std::string bytes = read_file(file);
  Header header;
  if (bytes.size() < sizeof header || !bytes.starts_with(bytes_of(&header.magic)))
    reject_file(file, "is not a descriptor file of this format version");
  std::memcpy(&header, bytes.data(), sizeof header);
  const size_t key_bytes = header.keys * sizeof(int);
  const size_t value_bytes = sizeof(float) * header.count * header.length;
  if (header.length > limits::kDescriptorLength || bytes.size() != sizeof header + key_bytes + value_bytes)
    reject_file(file, "is damaged");
  SurfelDescriptors read{Descriptors(header.count, header.length), std::vector<int>(header.keys)};
  std::copy_n(&bytes[sizeof header], key_bytes, reinterpret_cast<char*>(read.keys.data()));
  std::copy_n(&bytes[sizeof header + key_bytes], value_bytes, reinterpret_cast<char*>(read.values.data()));
  for (const int key : read.keys) {
    if (key < 0 || key >= read.values.rows()) reject_file(file, "is damaged");
  }
  return read;
}

}  // namespace reconstruct
