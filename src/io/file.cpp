#include "io/file.h"

#include <xxhash.h>

#include <sys/stat.h>
#include <unistd.h>
#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "core/error.h"
#include "core/limits.h"

namespace reconstruct {
namespace {

using InputStream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// A fault of the drive or of this machine says nothing about the file, so no frame may be skipped for it.
[[noreturn]] void reject_unreadable(const fs::path& file, int cause) {
  constexpr std::array kPassingFaults{EIO,    ESTALE, ENOTCONN, ETIMEDOUT, EHOSTDOWN,
                                      ENODEV, EMFILE, ENFILE,   ENOMEM};
  const std::string message = fmt::format("{}: cannot be read: {}", file.string(), std::strerror(cause));
  if (std::ranges::count(kPassingFaults, cause) > 0) throw std::runtime_error(message);
  throw InputError(message);
}

InputStream open_input(const fs::path& file) {
  std::error_code error;
  if (const auto status = fs::status(file, error); fs::exists(status) && !fs::is_regular_file(status))
    reject_file(file, "is not a file");
  InputStream stream(std::fopen(file.c_str(), "rb"), std::fclose);
  if (!stream) reject_unreadable(file, errno);
  return stream;
}

/// Of the open file, which a name may have ceased to lead to.
uint64_t size_of(std::FILE* stream) {
  struct stat status {};
  return fstat(fileno(stream), &status) == 0 ? status.st_size : 0;
}

}  // namespace

std::string read_file(const fs::path& file, size_t max_bytes) {
  const InputStream stream = open_input(file);
  const size_t size = size_of(stream.get());
  if (size > max_bytes)
    reject_file(file, "is too large: {} MB, and the limit is {} MB", size >> 20, max_bytes >> 20);
  std::string bytes(size, '\0');
  if (std::fread(bytes.data(), 1, size, stream.get()) == size) return bytes;
  if (std::ferror(stream.get()) != 0) reject_unreadable(file, errno);
  reject_file(file, "cannot be read to its end");
}

LargeFile::LargeFile(const fs::path& file)
    : path_(file), stream_(open_input(file)), size_(size_of(stream_.get())) {}

std::string LargeFile::read(uint64_t offset, uint64_t count) const {
  count = std::min(count, size_ - std::min(offset, size_));
  if (count > limits::kRecordBytes)
    reject("has a record of {} MB, and the limit is {} MB", count >> 20, limits::kRecordBytes >> 20);
  std::string bytes(count, '\0');
  for (size_t done = 0; done < count;) {
    const ssize_t more = pread(fileno(stream_.get()), &bytes[done], count - done, offset + done);
    if (more < 0) reject_unreadable(path_, errno);
    if (more == 0) reject("cannot be read to its end");
    done += more;
  }
  return bytes;
}

bool lies_within(const fs::path& path, const fs::path& folder) {
  std::error_code error;
  const fs::path within = fs::relative(fs::absolute(path), folder, error);
  return !within.empty() && *within.begin() != "..";
}

bool file_starts_with(const fs::path& file, std::string_view magic) {
  std::error_code error;
  return fs::is_regular_file(file, error) && access(file.c_str(), R_OK) == 0 &&
         LargeFile(file).read(0, magic.size()) == magic;
}

OutputFile::OutputFile(fs::path file)
    : file_(std::move(file)),
      unfinished_(file_.string().append(kUnfinishedSuffix)),
      stream_(std::fopen(unfinished_.c_str(), "wb")) {
  if (stream_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr) std::fclose(stream_);
  if (!unfinished_.empty()) std::remove(unfinished_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) fail();
}

void OutputFile::commit() {
  if (std::fclose(std::exchange(stream_, nullptr)) != 0 ||
      std::rename(unfinished_.c_str(), file_.c_str()) != 0)
    fail();
  unfinished_.clear();
}

void OutputFile::fail() const {
  throw std::runtime_error(fmt::format("{}: cannot be written: {}", file_.string(), std::strerror(errno)));
}

void write_file(const fs::path& file, std::string_view bytes) {
  OutputFile output(file);
  output.write(bytes);
  output.commit();
}

void link_or_copy(const fs::path& source, const fs::path& file) {
  std::error_code error;
  if (fs::equivalent(source, file, error)) return;
  const fs::path unfinished = fs::path(file) += OutputFile::kUnfinishedSuffix;
  fs::create_directories(file.parent_path());
  fs::remove(unfinished);
  fs::create_hard_link(source, unfinished, error);
  if (error) fs::copy_file(source, unfinished);
  fs::rename(unfinished, file);
}

std::string hash_bytes(std::string_view bytes) {
  return fmt::format("{:016x}", XXH3_64bits(bytes.data(), bytes.size()));
}

std::string hash_file(const fs::path& file) {
  const InputStream stream = open_input(file);
  const std::unique_ptr<XXH3_state_t, XXH_errorcode (*)(XXH3_state_t*)> state(XXH3_createState(),
                                                                              XXH3_freeState);
  XXH3_64bits_reset(state.get());
  std::array<char, 65536> buffer;
  while (const size_t count = std::fread(buffer.data(), 1, buffer.size(), stream.get()))
    XXH3_64bits_update(state.get(), buffer.data(), count);
  if (std::ferror(stream.get()) != 0) reject_unreadable(file, errno);
  return fmt::format("{:016x}", XXH3_64bits_digest(state.get()));
}

}  // namespace reconstruct
