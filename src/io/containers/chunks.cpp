#include "io/containers/chunks.h"

#include <bzlib.h>
#include <libdeflate.h>
#include <lz4frame.h>
#include <zstd.h>

#include "core/error.h"
#include "core/limits.h"

namespace reconstruct {
namespace {

/// Enough for the threads that work on neighbouring frames.
constexpr size_t kChunksInMemory = 8;

bool unpack_lz4(std::string_view bytes, char* out, size_t size) {
  LZ4F_dctx* context = nullptr;
  LZ4F_createDecompressionContext(&context, LZ4F_VERSION);
  size_t written = size;
  size_t read = bytes.size();
  const size_t status = LZ4F_decompress(context, out, &written, bytes.data(), &read, nullptr);
  LZ4F_freeDecompressionContext(context);
  return LZ4F_isError(status) == 0 && written == size;
}

bool unpack_bzip2(std::string_view bytes, char* out, size_t size) {
  unsigned written = size;
  return BZ2_bzBuffToBuffDecompress(out, &written, const_cast<char*>(bytes.data()), bytes.size(), 0, 0) ==
             BZ_OK &&
         written == size;
}

template <auto kDecompress>
bool unpack_deflate(std::string_view bytes, char* out, size_t size) {
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  return kDecompress(inflater.get(), bytes.data(), bytes.size(), out, size, nullptr) == LIBDEFLATE_SUCCESS;
}

bool unpack_zstd(std::string_view bytes, char* out, size_t size) {
  return ZSTD_decompress(out, size, bytes.data(), bytes.size()) == size;
}

}  // namespace

std::string decompress(std::string_view method, std::string_view bytes, uint64_t size) {
  const auto unpack = method == "zstd"   ? unpack_zstd
                      : method == "lz4"  ? unpack_lz4
                      : method == "bz2"  ? unpack_bzip2
                      : method == "zlib" ? unpack_deflate<libdeflate_zlib_decompress>
                      : method == "gzip" ? unpack_deflate<libdeflate_gzip_decompress>
                                         : nullptr;
  if (unpack == nullptr) reject("has the unknown compression '{:.20}'", method);
  if (size > limits::kRecordBytes)
    reject("has a chunk of {} MB, and the limit is {} MB", size >> 20, limits::kRecordBytes >> 20);
  // Left untouched until it is filled, so a false size takes no memory.
  const auto out = std::make_unique_for_overwrite<char[]>(size);
  if (!unpack(bytes, out.get(), size)) reject("has damaged {} data", method);
  return {out.get(), size};
}

std::string unpacked_if_zstd(std::string bytes) {
  if (!bytes.starts_with("\x28\xB5\x2F\xFD")) return bytes;
  return decompress("zstd", bytes, ZSTD_getFrameContentSize(bytes.data(), bytes.size()));
}

ChunkedFile::ChunkedFile(const fs::path& path)
    : file(path), cache_(kChunksInMemory, [this](int number) {
        const Chunk& chunk = chunks_[number];
        return decompress(chunk.method, file.read(chunk.offset, chunk.stored_size), chunk.size);
      }) {}

int ChunkedFile::add(Chunk chunk) {
  chunks_.push_back(std::move(chunk));
  return static_cast<int>(chunks_.size()) - 1;
}

std::function<std::string()> ChunkedFile::reader(int chunk, uint64_t offset, uint64_t size) const {
  return [self = shared_from_this(), chunk, offset, size] { return self->read(chunk, offset, size); };
}

std::string ChunkedFile::read(int chunk, uint64_t offset, uint64_t size) const {
  if (chunk == kWholeFile) return file.read(offset, size);
  const std::shared_ptr<const std::string> bytes = cache_(chunk);
  return offset < bytes->size() ? bytes->substr(offset, size) : "";
}

std::optional<uint64_t> ChunkedFile::find(int chunk, uint64_t from, uint64_t end,
                                          const std::function<bool(std::string_view)>& starts_record) const {
  constexpr size_t kBlock = size_t{1} << 16;
  for (; from < end; from += kBlock) {
    const std::string block = read(chunk, from, std::min<uint64_t>(kBlock + kLookAhead, end - from));
    for (size_t i = 0; i < std::min(kBlock, block.size()); ++i) {
      if (starts_record(std::string_view(block).substr(i))) return from + i;
    }
  }
  return std::nullopt;
}

}  // namespace reconstruct
