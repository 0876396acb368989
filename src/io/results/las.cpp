#include "io/results/las.h"

namespace reconstruct {
namespace {

constexpr double kLasStep = 1e-4;  // m

/// Little-endian, without padding.
template <class... Fields>
std::string packed(const Fields&... fields) {
  std::string bytes;
  (bytes.append(bytes_of(&fields)), ...);
  return bytes;
}

std::string padded(std::string text, size_t size) {
  text.resize(size);
  return text;
}

std::string las_header(uint64_t points, const Eigen::AlignedBox3d& extent) {
  constexpr uint16_t kHeaderBytes = 375;
  constexpr uint16_t kSystemIsWkt = 16;  // The formats from 6 on require this flag.
  const std::string system =
      std::string(
          R"(LOCAL_CS["Scan",LOCAL_DATUM["Floor",0],UNIT["metre",1],AXIS["X",OTHER],AXIS["Y",OTHER],AXIS["Z",UP]])") +
      '\0';
  const std::string record = packed(uint16_t{0}) + padded("LASF_Projection", 16) +
                             packed(uint16_t{2112}, static_cast<uint16_t>(system.size())) + padded("", 32) +
                             system;
  std::string header = "LASF" + packed(uint16_t{0}, kSystemIsWkt) + padded("", 16) +
                       packed(uint8_t{1}, uint8_t{4}) + padded("OTHER", 32) + padded("reconstruct", 32);
  // No date, which keeps the bytes the same. Then the sizes, and the counts of older versions, which must be
  // 0.
  header += packed(uint32_t{0}, kHeaderBytes, static_cast<uint32_t>(kHeaderBytes + record.size()),
                   uint32_t{1}, uint8_t{7}, uint16_t{36}) +
            padded("", 24);
  header += packed(kLasStep, kLasStep, kLasStep, 0.0, 0.0, 0.0);
  for (int axis = 0; axis < 3; ++axis) header += packed(extent.max()[axis], extent.min()[axis]);
  // No waveforms and no further records. Every point is a first return.
  return padded(header + padded("", 20) + packed(points, points), kHeaderBytes) + record;
}

}  // namespace

void write_las(const StoredPly& cloud, const Pose& motion, const ByteSink& sink) {
  constexpr uint8_t kOnlyReturn = 0x11;
  const auto in_steps = [](const Eigen::Vector3f& point) -> Eigen::Vector3i {
    return (point.cast<double>() / kLasStep).array().round().cast<int>();
  };
  Eigen::AlignedBox3d extent;
  cloud.for_each_vertex(motion, [&](const Eigen::Vector3f& point, const uint8_t*) {
    extent.extend(kLasStep * in_steps(point).cast<double>());
  });
  sink(las_header(cloud.vertices(), extent));
  cloud.for_each_vertex(motion, [&](const Eigen::Vector3f& point, const uint8_t* rgb) {
    const auto wide = [&](int channel) { return static_cast<uint16_t>(257 * rgb[channel]); };
    sink(
        packed(in_steps(point), uint16_t{0}, kOnlyReturn, std::array<char, 15>{}, wide(0), wide(1), wide(2)));
  });
}

}  // namespace reconstruct
