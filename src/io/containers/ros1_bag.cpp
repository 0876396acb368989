// ROS 1 bags, format 2.0.
#include <map>

#include "io/byte_reader.h"
#include "io/containers/bag.h"
#include "io/containers/chunks.h"

namespace reconstruct {
namespace {

enum class Ros1Record : uint8_t { kMessage = 2, kBagHeader = 3, kChunk = 5, kConnection = 7 };

/// The value of one of a header's `name=value` fields.
ByteReader header_field(std::string_view header, std::string_view name) {
  for (ByteReader reader(header); reader.left() > 0;) {
    const std::string_view field = reader.counted();
    if (field.starts_with(name) && field.substr(name.size()).starts_with('='))
      return ByteReader(field.substr(name.size() + 1));
  }
  reject("has a record without '{}'", name);
}

class Ros1Scan {
 public:
  Ros1Scan(const fs::path& file, const BagVisitor& visit)
      : bag_(std::make_shared<ChunkedFile>(file)), visit_(visit) {}

  BagEnd run() {
    try {
      scan(ChunkedFile::kWholeFile, kRos1Magic.size(), bag_->file.size());
    } catch (const InputError&) {
      if (topics_.empty()) throw;
      return BagEnd::kCutShort;
    }
    return has_index_ ? BagEnd::kComplete : BagEnd::kCutShort;
  }

 private:
  uint32_t length_at(int chunk, uint64_t offset) const {
    return ByteReader(bag_->read(chunk, offset, 4)).read<uint32_t>();
  }

  /// A record is a header and data, each after its length.
  void scan(int chunk, uint64_t at, uint64_t end) {
    while (at < end) {
      const uint64_t header_size = length_at(chunk, at);
      const uint64_t size = length_at(chunk, at + 4 + header_size);
      const std::string header = bag_->read(chunk, at + 4, header_size);
      at += 8 + header_size;
      const auto kind = header_field(header, "op").read<Ros1Record>();
      // The records of a plain chunk follow its header like any others, also where it was never closed.
      if (kind == Ros1Record::kChunk && header_field(header, "compression").rest() == "none") continue;
      if (size > end - std::min(at, end)) reject("is cut short");
      take_record(kind, header, chunk, at, size);
      at += size;
    }
  }

  void take_record(Ros1Record kind, const std::string& header, int chunk, uint64_t at, uint64_t size) {
    if (kind == Ros1Record::kBagHeader) {
      const auto index_at = header_field(header, "index_pos").read<uint64_t>();
      has_index_ = index_at > 0 && index_at <= bag_->file.size();
    } else if (kind == Ros1Record::kChunk && chunk == ChunkedFile::kWholeFile) {
      const auto unpacked_size = header_field(header, "size").read<uint32_t>();
      scan(bag_->add({at, size, unpacked_size, std::string(header_field(header, "compression").rest())}), 0,
           unpacked_size);
    } else if (kind == Ros1Record::kConnection) {
      topics_[header_field(header, "conn").read<uint32_t>()] = {
          std::string(header_field(header, "topic").rest()),
          without_package(header_field(bag_->read(chunk, at, size), "type").rest())};
    } else if (kind == Ros1Record::kMessage) {
      const auto topic = topics_.find(header_field(header, "conn").read<uint32_t>());
      const auto [seconds, nanoseconds] = header_field(header, "time").read<std::array<uint32_t, 2>>();
      if (topic != topics_.end())
        visit_({topic->second, seconds + 1e-9 * nanoseconds, bag_->read(chunk, at, size),
                bag_->reader(chunk, at, size)});
    }
  }

  std::shared_ptr<ChunkedFile> bag_;
  const BagVisitor& visit_;
  std::map<uint32_t, BagTopic> topics_;
  bool has_index_ = false;
};

}  // namespace

BagEnd scan_ros1_bag(const fs::path& file, const BagVisitor& visit) {
  return naming(file, [&] { return Ros1Scan(file, visit).run(); });
}

}  // namespace reconstruct
