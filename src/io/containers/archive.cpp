#include "io/containers/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <cstring>

#include "core/error.h"
#include "core/limits.h"
#include "core/progress.h"

namespace reconstruct {
namespace {

constexpr std::string_view kScratchPrefix = "reconstruct-unpacked-";

/// Removes the scratch folders of killed runs. A folder in use is locked, but a new one may not be yet, so
/// only those that are some minutes old are removed.
void remove_abandoned_scratch(const fs::path& parent) {
  constexpr time_t kMinAge = 600;  // s
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(parent, error)) {
    if (!entry.path().filename().string().starts_with(kScratchPrefix)) continue;
    const int folder = open(entry.path().c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (folder < 0) continue;
    struct stat status {};
    if (fstat(folder, &status) == 0 && status.st_uid == geteuid() &&
        time(nullptr) - status.st_mtime > kMinAge && flock(folder, LOCK_EX | LOCK_NB) == 0)
      fs::remove_all(entry.path(), error);
    close(folder);
  }
}

/// libarchive converts names to the thread's locale, and gives up on those that it cannot hold.
class Utf8Locale {
 public:
  Utf8Locale() : own_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), outer_(uselocale(own_)) {}
  ~Utf8Locale() {
    uselocale(outer_);
    if (own_ != nullptr) freelocale(own_);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;

 private:
  locale_t own_;
  locale_t outer_;
};

/// The path of an entry within the archive. It is empty for a path that is absolute or contains `..`.
fs::path inner_path(const char* stored) {
  std::string name = stored == nullptr ? "" : stored;
  std::replace(name.begin(), name.end(), '\\', '/');
  const fs::path path = fs::path(name).lexically_normal();
  return path.empty() || path.is_absolute() || *path.begin() == ".." || !path.has_filename() ? fs::path()
                                                                                             : path;
}

class Unpacker {
 public:
  Unpacker(const fs::path& file, fs::path folder)
      : file_(file),
        folder_(std::move(folder)),
        allowed_bytes_(limits::kRecordBytes + limits::kArchiveExpansion * fs::file_size(file)) {
    for (const auto support :
         {archive_read_support_filter_gzip, archive_read_support_filter_bzip2, archive_read_support_filter_xz,
          archive_read_support_filter_zstd, archive_read_support_format_zip, archive_read_support_format_tar,
          archive_read_support_format_raw})
      support(reader_.get());
    if (archive_read_open_filename(reader_.get(), file.c_str(), buffer_.size()) != ARCHIVE_OK)
      reject_file(file, "is a damaged archive: {}", cause());
  }

  std::vector<std::string> run() {
    Progress progress("unpacking", 0);
    archive_entry* entry = nullptr;
    int status = ARCHIVE_OK;
    for (size_t count = 0;
         (status = archive_read_next_header(reader_.get(), &entry)) == ARCHIVE_OK || status == ARCHIVE_WARN;
         ++count) {
      if (count == limits::kArchiveEntries)
        reject_file(file_, "has more than {} entries", limits::kArchiveEntries);
      if (archive_entry_is_encrypted(entry) != 0) reject_file(file_, "is encrypted; unpack it first");
      if (!store(entry)) break;
      progress.advance();
    }
    if (status != ARCHIVE_EOF && files_ == 0) reject_file(file_, "is a damaged archive: {}", cause());
    std::vector<std::string> warnings;
    if (status != ARCHIVE_EOF)
      warnings.push_back(fmt::format("{} is cut short or damaged ({}); the {} files before that are used",
                                     file_.string(), cause(), files_));
    if (left_out_ > 0)
      warnings.push_back(fmt::format("{} entries of {} are links or lead outside it, and are left out",
                                     left_out_, file_.string()));
    return warnings;
  }

 private:
  std::string cause() const {
    const char* text = archive_error_string(reader_.get());
    return text == nullptr ? "it ends early" : text;
  }

  /// False when its data cannot be read.
  bool store(archive_entry* entry) {
    if (archive_entry_filetype(entry) == AE_IFDIR) return true;
    const bool single = archive_format(reader_.get()) == ARCHIVE_FORMAT_RAW;
    const fs::path name = single ? file_.stem() : inner_path(archive_entry_pathname(entry));
    if (name.empty() || archive_entry_filetype(entry) != AE_IFREG ||
        archive_entry_hardlink(entry) != nullptr) {
      ++left_out_;
      return true;
    }
    if (std::distance(name.begin(), name.end()) > limits::kNesting)
      reject_file(file_, "has folders nested more than {} deep", limits::kNesting);
    std::error_code error;
    fs::create_directories((folder_ / name).parent_path(), error);
    if (error || fs::is_directory(folder_ / name, error))
      reject_file(file_, "its entry '{:.200}' cannot be unpacked", name.string());
    OutputFile output(folder_ / name);
    la_ssize_t count = 0;
    while ((count = archive_read_data(reader_.get(), buffer_.data(), buffer_.size())) > 0) {
      if ((bytes_ += count) > allowed_bytes_)
        reject_file(file_, "unpacks to more than {} times its size", limits::kArchiveExpansion);
      output.write({buffer_.data(), static_cast<size_t>(count)});
    }
    if (count < 0 && !single) return false;
    output.commit();
    ++files_;
    return count == 0;
  }

  const fs::path& file_;
  fs::path folder_;
  uint64_t allowed_bytes_;
  Utf8Locale locale_;
  std::unique_ptr<archive, int (*)(archive*)> reader_{archive_read_new(), archive_read_free};
  std::vector<char> buffer_ = std::vector<char>(size_t{1} << 18);
  uint64_t bytes_ = 0;
  size_t files_ = 0;
  size_t left_out_ = 0;
};

}  // namespace

ScratchFolder::ScratchFolder() {
  const fs::path parent = fs::temp_directory_path();
  remove_abandoned_scratch(parent);
  std::string name = (parent / kScratchPrefix).string() + "XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw std::runtime_error(
        fmt::format("{}: cannot be written: {}; set TMPDIR", parent.string(), std::strerror(errno)));
  const int lock = open(name.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  flock(lock, LOCK_EX);
  path_ = {new fs::path(name), [lock](const fs::path* path) {
             std::error_code ignored;
             fs::remove_all(*path, ignored);
             close(lock);
             delete path;
           }};
}

bool is_archive(const fs::path& file) {
  constexpr uint64_t kTarMagicAt = 257;
  for (const std::string_view magic : {"PK\x03\x04", "\x1F\x8B", "BZh", "\3757zXZ", "\x28\xB5\x2F\xFD"}) {
    if (file_starts_with(file, magic)) return true;
  }
  return file_starts_with(file, "") && LargeFile(file).read(kTarMagicAt, 5) == "ustar";
}

std::vector<std::string> unpack(const fs::path& archive, const fs::path& folder) {
  return Unpacker(archive, folder).run();
}

}  // namespace reconstruct
