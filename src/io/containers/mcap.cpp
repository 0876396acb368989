// MCAP, the default storage of ROS 2.
#include <map>

#include "io/byte_reader.h"
#include "io/containers/bag.h"
#include "io/containers/chunks.h"

namespace reconstruct {
namespace {

enum class McapRecord : uint8_t {
  kFooter = 2,
  kSchema = 3,
  kChannel = 4,
  kMessage = 5,
  kChunk = 6,
  kDataEnd = 15
};

class McapScan {
 public:
  McapScan(const fs::path& file, const BagVisitor& visit)
      : bag_(std::make_shared<ChunkedFile>(file)), visit_(visit) {}

  BagEnd run() {
    try {
      scan(ChunkedFile::kWholeFile, kMcapMagic.size(), bag_->file.size());
    } catch (const InputError&) {
      if (topics_.empty()) throw;
    }
    return end_;
  }

 private:
  /// A record is its kind, its length and its content.
  void scan(int chunk, uint64_t at, uint64_t end) {
    constexpr uint64_t kFraming = 9;
    while (at < end && end_ != BagEnd::kComplete) {
      const std::string framing = bag_->read(chunk, at, kFraming);
      ByteReader reader(framing);
      const auto kind = reader.read<McapRecord>();
      const auto size = reader.read<uint64_t>();
      at += kFraming;
      if (kind == McapRecord::kChunk && chunk == ChunkedFile::kWholeFile) {
        at = take_chunk(at);
        continue;
      }
      if (size > end - at) reject("is cut short");
      take_record(kind, chunk, at, size);
      at += size;
    }
  }

  /// Returns where to go on: after a compressed chunk, or at the first record of a plain one.
  uint64_t take_chunk(uint64_t at) {
    constexpr uint64_t kLongestHeader = 256;
    const std::string header = bag_->file.read(at, kLongestHeader);
    ByteReader reader(header);
    reader.take(16);  // Its first and last time.
    const auto size = reader.read<uint64_t>();
    reader.take(4);  // A checksum.
    const std::string method(reader.counted());
    const auto stored_size = reader.read<uint64_t>();
    at += reader.position();
    if (method.empty()) return at;
    if (stored_size > bag_->file.size() - at) reject("is cut short");
    scan(bag_->add({at, stored_size, size, method}), 0, size);
    return at + stored_size;
  }

  void take_record(McapRecord kind, int chunk, uint64_t at, uint64_t size) {
    if (kind == McapRecord::kDataEnd || kind == McapRecord::kFooter) end_ = BagEnd::kComplete;
    if (kind != McapRecord::kSchema && kind != McapRecord::kChannel && kind != McapRecord::kMessage) return;
    const std::string content = bag_->read(chunk, at, size);
    ByteReader reader(content);
    const auto id = reader.read<uint16_t>();
    if (kind == McapRecord::kSchema) {
      types_[id] = without_package(reader.counted());
    } else if (kind == McapRecord::kChannel) {
      const std::string& type = types_[reader.read<uint16_t>()];
      const std::string_view name = reader.counted();
      const std::string_view encoding = reader.counted();
      topics_[id] = {std::string(name), encoding == "cdr" || encoding == "ros1" ? type : "",
                     encoding == "cdr"};
    } else if (topics_.contains(id)) {
      reader.take(4);  // A sequence number.
      const double received = 1e-9 * reader.read<uint64_t>();
      reader.take(8);  // When it was published.
      visit_(
          {topics_[id], received, reader.rest(), bag_->reader(chunk, at + reader.position(), reader.left())});
    }
  }

  std::shared_ptr<ChunkedFile> bag_;
  const BagVisitor& visit_;
  std::map<uint16_t, std::string> types_;
  std::map<uint16_t, BagTopic> topics_;
  BagEnd end_ = BagEnd::kCutShort;
};

}  // namespace

BagEnd scan_mcap(const fs::path& file, const BagVisitor& visit) {
  return naming(file, [&] { return McapScan(file, visit).run(); });
}

}  // namespace reconstruct
