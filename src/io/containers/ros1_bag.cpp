// ROS 1 bags, format 2.0.
#include <map>
#include <utility>

#include "core/limits.h"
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

/// A header is a length, and then fields that fill it exactly. One of them is the byte `op`.
bool starts_ros1_record(std::string_view bytes) {
  const auto take_counted = [](std::string_view& rest) {
    const uint32_t size = rest.size() < 4 ? UINT32_MAX : ByteReader(rest).read<uint32_t>();
    if (size + uint64_t{4} > rest.size()) return std::string_view();
    return std::exchange(rest, rest.substr(4 + size)).substr(4, size);
  };
  bool has_kind = false;
  bytes = bytes.substr(0, ChunkedFile::kLookAhead);
  for (std::string_view header = take_counted(bytes); !header.empty();) {
    const std::string_view field = take_counted(header);
    if (field.empty()) return false;
    has_kind = has_kind || (field.size() == 4 && field.starts_with("op="));
  }
  return has_kind;
}

class Ros1Scan {
 public:
  Ros1Scan(const fs::path& file, const BagVisitor& visit)
      : bag_(std::make_shared<ChunkedFile>(file)), visit_(visit) {}

  BagCondition run() {
    scan(ChunkedFile::kWholeFile, kRos1Magic.size(), bag_->file.size());
    if (topics_.empty() && !first_problem_.empty()) reject("{}", first_problem_);
    condition_.is_cut_short = condition_.is_cut_short || !has_index_;
    return condition_;
  }

 private:
  uint32_t length_at(int chunk, uint64_t offset) const {
    return ByteReader(bag_->read(chunk, offset, 4)).read<uint32_t>();
  }

  void scan(int chunk, uint64_t at, uint64_t end) {
    // A wrong length shows only at the record after its own, and may have led past whole ones.
    uint64_t last_start = at;
    while (at < end && condition_.damaged_stretches < limits::kDamagedStretches) {
      try {
        last_start = std::exchange(at, read_record(chunk, at, end));
      } catch (const InputError& error) {
        if (first_problem_.empty()) first_problem_ = error.what();
        const bool has_header = starts_ros1_record(bag_->read(chunk, at, ChunkedFile::kLookAhead));
        const auto next = bag_->find(chunk, (has_header ? at : last_start) + 1, end, starts_ros1_record);
        if (next || chunk != ChunkedFile::kWholeFile) {
          ++condition_.damaged_stretches;
        } else {
          condition_.is_cut_short = true;
        }
        last_start = at = next.value_or(end);
      }
    }
  }

  /// A record is a header and data, each after its length. Returns where the next one starts.
  uint64_t read_record(int chunk, uint64_t at, uint64_t end) {
    const uint64_t header_size = length_at(chunk, at);
    const uint64_t size = length_at(chunk, at + 4 + header_size);
    const std::string header = bag_->read(chunk, at + 4, header_size);
    at += 8 + header_size;
    const auto kind = header_field(header, "op").read<Ros1Record>();
    // The records of a plain chunk follow its header like any others, also where it was never closed.
    if (kind == Ros1Record::kChunk && header_field(header, "compression").rest() == "none") return at;
    if (size > end - std::min(at, end)) reject("is cut short");
    take_record(kind, header, chunk, at, size);
    return at + size;
  }

  /// The index names the topics again, which saves them if the chunk that first did is damaged.
  void read_topics_of_index(uint64_t at) {
    const auto is_connection = [&] {
      const std::string header =
          bag_->file.read(at + 4, std::min<size_t>(length_at(ChunkedFile::kWholeFile, at), UINT16_MAX));
      return header_field(header, "op").read<Ros1Record>() == Ros1Record::kConnection;
    };
    try {
      while (is_connection()) at = read_record(ChunkedFile::kWholeFile, at, bag_->file.size());
    } catch (const InputError&) {
      return;
    }
  }

  void take_record(Ros1Record kind, const std::string& header, int chunk, uint64_t at, uint64_t size) {
    if (kind == Ros1Record::kBagHeader) {
      const auto index_at = header_field(header, "index_pos").read<uint64_t>();
      has_index_ = index_at > 0 && index_at <= bag_->file.size();
      if (has_index_ && topics_.empty()) read_topics_of_index(index_at);
    } else if (kind == Ros1Record::kChunk && chunk == ChunkedFile::kWholeFile) {
      const auto unpacked_size = header_field(header, "size").read<uint32_t>();
      const std::string method(header_field(header, "compression").rest());
      const int inner = bag_->add({at, size, unpacked_size, method});
      bag_->read(inner, 0, 0);  // This throws if it cannot be unpacked.
      scan(inner, 0, unpacked_size);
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
  BagCondition condition_;
  std::string first_problem_;
};

}  // namespace

BagCondition scan_ros1_bag(const fs::path& file, const BagVisitor& visit) {
  return naming(file, [&] { return Ros1Scan(file, visit).run(); });
}

}  // namespace reconstruct
