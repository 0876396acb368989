#include "io/results/ply_stream.h"

#include <cstring>
#include <sstream>

#include "core/error.h"

namespace reconstruct {
namespace {

constexpr size_t kVectorBytes = 3 * sizeof(float);
constexpr uint64_t kRecordsAtOnce = 1 << 16;

Eigen::Vector3f vector_at(const char* bytes) {
  Eigen::Vector3f vector;
  std::memcpy(vector.data(), bytes, kVectorBytes);
  return vector;
}

}  // namespace

StoredPly::StoredPly(const fs::path& file) : file_(file), header_(file_.read(0, 1024)) {
  constexpr std::string_view kStart = "ply\nformat binary_little_endian 1.0\nelement vertex ";
  constexpr std::string_view kEnd = "end_header\n";
  if (!header_.starts_with(kStart) || header_.find(kEnd) == std::string::npos)
    reject_file(file, "is damaged");
  header_.resize(header_.find(kEnd) + kEnd.size());
  std::istringstream words(header_.substr(kStart.size()));
  words >> vertices_;
  for (std::string word, type, name; words >> word >> type >> name && word == "property";) {
    record_ += type == "uchar" ? 1 : 4;
    has_normals_ = has_normals_ || name == "nx";
  }
  if (record_ < (has_normals_ ? 2 : 1) * kVectorBytes + 3 ||
      vertices_ > (file_.size() - header_.size()) / record_)
    reject_file(file, "is damaged");
}

void StoredPly::for_each_part(const Pose& motion, const ByteSink& sink) const {
  const Eigen::Isometry3f rigid = motion.cast<float>();
  for (uint64_t first = 0; first < vertices_; first += kRecordsAtOnce) {
    std::string bytes =
        file_.read(header_.size() + first * record_, std::min(kRecordsAtOnce, vertices_ - first) * record_);
    for (size_t at = 0; at + record_ <= bytes.size(); at += record_) {
      const Eigen::Vector3f position = rigid * vector_at(&bytes[at]);
      std::memcpy(&bytes[at], position.data(), kVectorBytes);
      if (!has_normals_) continue;
      const Eigen::Vector3f normal = rigid.linear() * vector_at(&bytes[at + kVectorBytes]);
      std::memcpy(&bytes[at + kVectorBytes], normal.data(), kVectorBytes);
    }
    sink(bytes);
  }
}

void StoredPly::for_each_vertex(
    const Pose& motion, const std::function<void(const Eigen::Vector3f&, const uint8_t*)>& visit) const {
  for_each_part(motion, [&](std::string_view bytes) {
    for (size_t at = 0; at + record_ <= bytes.size(); at += record_)
      visit(vector_at(&bytes[at]),
            reinterpret_cast<const uint8_t*>(&bytes[at + (has_normals_ ? 2 : 1) * kVectorBytes]));
  });
}

void StoredPly::write_moved(const Pose& motion, const ByteSink& sink) const {
  sink(header_);
  for_each_part(motion, sink);
  for (uint64_t at = header_.size() + vertices_ * record_; at < file_.size(); at += kRecordsAtOnce * record_)
    sink(file_.read(at, kRecordsAtOnce * record_));
}

}  // namespace reconstruct
