#include "io/containers/lzfse.h"

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "io/byte_reader.h"

namespace reconstruct {
namespace {

void require_lzfse(bool sound) {
  if (!sound) reject("is damaged LZFSE data");
}

uint64_t bit_field(uint64_t word, int first, int count) {
  return word >> first & ((uint64_t{1} << count) - 1);
}

/// `count` bits, at most 56, of a little-endian number. Those past its end are zero.
uint64_t bits_at(std::string_view bytes, size_t first, int count) {
  uint64_t word = 0;
  if (first / 8 < bytes.size())
    std::memcpy(&word, &bytes[first / 8], std::min(sizeof word, bytes.size() - first / 8));
  return bit_field(word, first % 8, count);
}

/// The entropy coder runs in reverse, so its bits are read from the end.
class BackwardBits {
 public:
  /// A header gives the unused bits of the last byte as 7 less their number.
  BackwardBits(std::string_view bytes, int padding_field)
      : bytes_(bytes), left_(8 * std::ssize(bytes) + padding_field - 7) {}

  uint32_t pull(int count) {
    left_ -= count;
    require_lzfse(left_ >= 0);
    return bits_at(bytes_, left_, count);
  }

 private:
  std::string_view bytes_;
  int64_t left_;
};

/// Finite-state entropy decoding. A symbol of frequency f owns f states. Its i-th state stands for x = f + i,
/// which is doubled, taking in a new bit each time, until it reaches the number of states.
class EntropyTable {
 public:
  EntropyTable(std::span<const uint32_t> frequencies, uint32_t states) {
    for (uint32_t symbol = 0; symbol < frequencies.size(); ++symbol) {
      require_lzfse(entries_.size() + frequencies[symbol] <= states);
      for (uint32_t x = frequencies[symbol]; x < 2 * frequencies[symbol]; ++x) {
        const int doublings = std::countl_zero(x) - std::countl_zero(states);
        entries_.push_back({symbol, doublings, (x << doublings) - states});
      }
    }
  }

  uint32_t next_symbol(uint32_t& state, BackwardBits& bits) const {
    require_lzfse(state < entries_.size());
    const Entry& entry = entries_[state];
    state = entry.first_state + bits.pull(entry.bits);
    return entry.symbol;
  }

 private:
  struct Entry {
    uint32_t symbol;
    int bits;
    uint32_t first_state;
  };
  std::vector<Entry> entries_;
};

/// A length or a distance: a symbol picks a range, and further bits the value in it. The ranges adjoin.
class ValueDecoder {
 public:
  ValueDecoder(std::span<const uint32_t> frequencies, uint32_t states, std::vector<int> range_bits,
               uint32_t state)
      : table_(frequencies, states), range_bits_(std::move(range_bits)), state_(state) {
    for (const int bits : range_bits_) starts_.push_back(starts_.back() + (1U << bits));
  }

  uint32_t next(BackwardBits& bits) {
    const uint32_t symbol = table_.next_symbol(state_, bits);
    return starts_[symbol] + bits.pull(range_bits_[symbol]);
  }

 private:
  EntropyTable table_;
  std::vector<int> range_bits_;
  std::vector<uint32_t> starts_{0};
  uint32_t state_;
};

/// Sixteen single values, then four ranges.
std::vector<int> length_ranges(std::array<int, 4> last) {
  std::vector<int> bits(16);
  bits.insert(bits.end(), last.begin(), last.end());
  return bits;
}

std::vector<int> distance_ranges() {
  std::vector<int> bits(64);
  for (int symbol = 0; symbol < 64; ++symbol) bits[symbol] = symbol / 4;
  return bits;
}

/// Of 20 literal lengths, 20 match lengths, 64 distances and 256 literals. Each is a run of up to four one
/// bits, closed by a zero unless it has four, and then an offset from the first value of that run.
std::array<uint32_t, 360> read_frequencies(std::string_view bytes) {
  constexpr std::array kFirstValues{0, 2, 4, 8, 24};
  constexpr std::array kOffsetBits{1, 1, 2, 4, 10};
  std::array<uint32_t, 360> frequencies{};
  size_t at = 0;
  for (uint32_t& frequency : frequencies) {
    const int ones = std::countr_one(bits_at(bytes, at, 4));
    at += std::min(ones + 1, 4);
    frequency = kFirstValues[ones] + bits_at(bytes, at, kOffsetBits[ones]);
    at += kOffsetBits[ones];
  }
  return frequencies;
}

void append_match(size_t distance, size_t length, size_t end, std::string& out) {
  require_lzfse(out.size() + length <= end && (length == 0 || (distance > 0 && distance <= out.size())));
  for (size_t i = 0; i < length; ++i) out.push_back(out[out.size() - distance]);
}

void decode_entropy_block(ByteReader& reader, size_t end, std::string& out) {
  constexpr size_t kFixedHeader = 32;
  const auto [counts, literal_states, value_states] = reader.read<std::array<uint64_t, 3>>();
  const std::array all = read_frequencies(reader.take(bit_field(value_states, 0, 32) - kFixedHeader));
  const std::span<const uint32_t> frequencies(all);

  const EntropyTable literal_table(frequencies.last(256), 1024);
  BackwardBits literal_bits(reader.take(bit_field(counts, 20, 20)), bit_field(counts, 60, 3));
  std::array<uint32_t, 4> states{};  // Which take turns.
  for (int i = 0; i < 4; ++i) states[i] = bit_field(literal_states, 10 * i, 10);
  std::string literals(bit_field(counts, 0, 20), '\0');
  for (size_t i = 0; i < literals.size(); ++i)
    literals[i] = static_cast<char>(literal_table.next_symbol(states[i % 4], literal_bits));

  ValueDecoder literal_lengths(frequencies.first(20), 64, length_ranges({2, 3, 5, 8}),
                               bit_field(value_states, 32, 10));
  ValueDecoder match_lengths(frequencies.subspan(20, 20), 64, length_ranges({3, 5, 8, 11}),
                             bit_field(value_states, 42, 10));
  ValueDecoder distances(frequencies.subspan(40, 64), 256, distance_ranges(),
                         bit_field(value_states, 52, 10));
  BackwardBits bits(reader.take(bit_field(literal_states, 40, 20)), bit_field(literal_states, 60, 3));
  ByteReader unused_literals(literals);
  size_t distance = 0;
  for (uint64_t left = bit_field(counts, 40, 20); left > 0; --left) {
    out += unused_literals.take(literal_lengths.next(bits));
    const size_t length = match_lengths.next(bits);
    if (const size_t other = distances.next(bits); other != 0) distance = other;
    append_match(distance, length, end, out);
  }
}

/// LZVN, which small inputs get. Each instruction copies some literals and then perhaps a match.
void decode_lzvn_block(ByteReader reader, size_t end, std::string& out) {
  constexpr uint8_t kEnd = 0x06;
  size_t distance = 0;
  for (auto code = reader.read<uint8_t>(); code != kEnd; code = reader.read<uint8_t>()) {
    size_t literals = 0;
    size_t length = 0;
    if (code >= 0xE0) {  // 1110: literals alone; 1111: a match alone.
      (code < 0xF0 ? literals : length) = code % 16 != 0 ? code % 16 : 16 + reader.read<uint8_t>();
    } else if (code >> 5 == 0b101) {
      const auto more = reader.read<uint16_t>();
      literals = bit_field(code, 3, 2);
      length = 3 + 4 * (code % 8) + more % 4;
      distance = more / 4;
    } else if (code != 0x0E && code != 0x16) {  // Those two do nothing.
      literals = code >> 6;
      length = 3 + bit_field(code, 3, 3);
      if (code % 8 < 6) distance = 256 * (code % 8) + reader.read<uint8_t>();
      if (code % 8 == 7) distance = reader.read<uint16_t>();
    }
    out += reader.take(literals);
    append_match(distance, length, end, out);
  }
}

}  // namespace

std::string decompress_lzfse(std::string_view bytes, size_t max_bytes) {
  if (!bytes.starts_with("bvx")) reject("is not LZFSE data");
  ByteReader reader(bytes);
  std::string out;
  for (std::string_view kind = reader.take(4); kind != "bvx$"; kind = reader.take(4)) {
    const size_t end = out.size() + reader.read<uint32_t>();
    if (end > max_bytes) reject("unpacks to more than {} MB", max_bytes >> 20);
    if (kind == "bvx-") {
      out += reader.take(end - out.size());
    } else if (kind == "bvxn") {
      decode_lzvn_block(ByteReader(reader.counted()), end, out);
    } else {
      require_lzfse(kind == "bvx2");
      decode_entropy_block(reader, end, out);
    }
    require_lzfse(out.size() == end);
  }
  return out;
}

}  // namespace reconstruct
