// MCAP, the default storage of ROS 2.
#include <libdeflate.h>

#include <cmath>
#include <map>
#include <utility>

#include "core/limits.h"
#include "io/byte_reader.h"
#include "io/containers/bag.h"
#include "io/containers/chunks.h"

namespace reconstruct {
namespace {

enum class McapRecord : uint8_t {
  kHeader = 1,
  kFooter = 2,
  kSchema = 3,
  kChannel = 4,
  kMessage = 5,
  kChunk = 6,
  kDataEnd = 15
};

constexpr uint64_t kMcapFraming = 9;  // A record's kind and its length.

struct McapChunkHeader {
  uint64_t size = 0;
  uint32_t checksum = 0;  ///< CRC-32 of the unpacked records; 0 where the writer made none.
  std::string method;
  uint64_t stored_size = 0;
  size_t length = 0;  ///< Of this header.
};

McapChunkHeader read_chunk_header(std::string_view content) {
  ByteReader reader(content);
  reader.take(16);  // Its first and last time.
  return {reader.read<uint64_t>(), reader.read<uint32_t>(), std::string(reader.counted()),
          reader.read<uint64_t>(), reader.position()};
}

class McapScan {
 public:
  McapScan(const fs::path& file, const BagVisitor& visit)
      : bag_(std::make_shared<ChunkedFile>(file)), visit_(visit) {}

  BagCondition run() {
    read_topics_of_summary();
    scan(ChunkedFile::kWholeFile, kMcapMagic.size(), bag_->file.size());
    if (topics_.empty() && !first_problem_.empty()) reject("{}", first_problem_);
    condition_.is_cut_short = !has_ended_ && !has_footer_;
    return condition_;
  }

 private:
  /// The summary names the topics again, which saves them if the chunk that first did is damaged.
  void read_topics_of_summary() {
    constexpr uint64_t kFooterContent = 20;
    const uint64_t size = bag_->file.size();
    if (size < 2 * kMcapMagic.size() + kMcapFraming + kFooterContent) return;
    const std::string footer = bag_->file.read(size - kMcapMagic.size() - kFooterContent, size);
    has_footer_ = footer.ends_with(kMcapMagic);
    if (!has_footer_) return;
    try {
      for (auto at = ByteReader(footer).read<uint64_t>(); at > 0 && at < size;) {
        const auto kind = ByteReader(bag_->file.read(at, 1)).read<McapRecord>();
        if (kind != McapRecord::kSchema && kind != McapRecord::kChannel) return;
        at = read_record(ChunkedFile::kWholeFile, at, size);
      }
    } catch (const InputError&) {
      return;
    }
  }

  void scan(int chunk, uint64_t at, uint64_t end) {
    // A wrong length shows only at the record after its own, and may have led past whole ones.
    uint64_t last_start = at;
    while (at < end && !has_ended_ && condition_.damaged_stretches < limits::kDamagedStretches) {
      try {
        last_start = std::exchange(at, read_record(chunk, at, end));
      } catch (const InputError& error) {
        if (first_problem_.empty()) first_problem_ = error.what();
        const auto is_start = [this](std::string_view bytes) { return starts_record(bytes); };
        auto next = bag_->find(chunk, last_start + 1, end, is_start);
        if (next == at) next = bag_->find(chunk, at + 1, end, is_start);
        if (next || chunk != ChunkedFile::kWholeFile || has_footer_) ++condition_.damaged_stretches;
        last_start = at = next.value_or(end);
      }
    }
  }

  /// A chunk states its length twice. A message has a known channel, and about the time of the last one.
  bool starts_record(std::string_view bytes) const {
    constexpr size_t kLongestHeader = 56;
    constexpr double kLongestPause = 3600;  // s
    if (bytes.size() < kMcapFraming + 4) return false;
    ByteReader reader(bytes);
    const auto kind = reader.read<McapRecord>();
    const auto size = reader.read<uint64_t>();
    if (size > limits::kRecordBytes || bytes.size() < kLongestHeader) return false;
    if (kind == McapRecord::kMessage) {
      const bool is_known = topics_.contains(reader.read<uint16_t>());
      reader.take(4);
      return is_known && size > 0 &&
             std::abs(1e-9 * reader.read<uint64_t>() - last_received_) < kLongestPause;
    }
    if (kind != McapRecord::kChunk || ByteReader(reader.rest().substr(28)).read<uint32_t>() > 4) return false;
    const McapChunkHeader header = read_chunk_header(reader.rest());
    return size == header.length + header.stored_size;
  }

  /// A record is its kind, its length and its content. Returns where the next one starts.
  uint64_t read_record(int chunk, uint64_t at, uint64_t end) {
    const std::string framing = bag_->read(chunk, at, kMcapFraming);
    ByteReader reader(framing);
    const auto kind = reader.read<McapRecord>();
    const auto size = reader.read<uint64_t>();
    at += kMcapFraming;
    if (kind == McapRecord::kChunk && chunk == ChunkedFile::kWholeFile) return take_chunk(at);
    if (size > end - at) reject("is cut short");
    if (kind < McapRecord::kHeader || kind > McapRecord::kDataEnd ||
        (kind == McapRecord::kDataEnd && size != 4))
      reject("has a record of an unknown kind");
    take_record(kind, chunk, at, size);
    return at + size;
  }

  /// Returns where to go on: after a compressed chunk, or at the first record of a plain one.
  uint64_t take_chunk(uint64_t at) {
    const McapChunkHeader header = read_chunk_header(bag_->file.read(at, ChunkedFile::kLookAhead));
    at += header.length;
    if (header.method.empty()) return at;
    if (header.stored_size > bag_->file.size() - at) reject("is cut short");
    const int inner = bag_->add({at, header.stored_size, header.size, header.method});
    const std::string records = bag_->read(inner, 0, header.checksum == 0 ? 0 : header.size);
    if (header.checksum != libdeflate_crc32(0, records.data(), records.size()))
      reject("has a chunk that does not match its checksum");
    scan(inner, 0, header.size);
    return at + header.stored_size;
  }

  void take_record(McapRecord kind, int chunk, uint64_t at, uint64_t size) {
    if (kind == McapRecord::kDataEnd || kind == McapRecord::kFooter) has_ended_ = true;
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
      last_received_ = 1e-9 * reader.read<uint64_t>();
      reader.take(8);  // When it was published.
      visit_({topics_[id], last_received_, reader.rest(),
              bag_->reader(chunk, at + reader.position(), reader.left())});
    }
  }

  std::shared_ptr<ChunkedFile> bag_;
  const BagVisitor& visit_;
  std::map<uint16_t, std::string> types_;
  std::map<uint16_t, BagTopic> topics_;
  BagCondition condition_;
  bool has_footer_ = false;
  bool has_ended_ = false;  ///< The record that closes the messages has been met.
  double last_received_ = 0;
  std::string first_problem_;
};

}  // namespace

BagCondition scan_mcap(const fs::path& file, const BagVisitor& visit) {
  return naming(file, [&] { return McapScan(file, visit).run(); });
}

}  // namespace reconstruct
