#include "io/containers/archive.h"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <clocale>
#include <cstring>

#include "core/error.h"
#include "core/limits.h"
#include "core/progress.h"
#include "io/containers/chunks.h"

namespace reconstruct {
namespace {

constexpr std::string_view kZipEntryMagic = "PK\x03\x04";

using ArchiveReader = std::unique_ptr<archive, int (*)(archive*)>;

ArchiveReader reader_of(std::initializer_list<int (*)(archive*)> formats) {
  ArchiveReader reader(archive_read_new(), archive_read_free);
  for (const auto support : formats) support(reader.get());
  return reader;
}

std::string last_error_of(const ArchiveReader& reader) {
  const char* text = archive_error_string(reader.get());
  return text == nullptr ? "it ends early" : std::string(text, std::strcspn(text, "\n"));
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
        allowed_bytes_(limits::kRecordBytes + limits::kArchiveExpansion * fs::file_size(file)) {}

  Unpacked run() {
    reader_ = reader_of({archive_read_support_filter_gzip, archive_read_support_filter_bzip2,
                         archive_read_support_filter_xz, archive_read_support_filter_zstd,
                         archive_read_support_format_zip, archive_read_support_format_tar,
                         archive_read_support_format_raw});
    if (archive_read_open_filename(reader_.get(), file_.c_str(), buffer_.size()) == ARCHIVE_OK &&
        store_entries())
      return result_;
    const std::string cause = last_error_of(reader_);
    if (file_starts_with(file_, kZipEntryMagic)) salvage_zip();
    if (result_.files == 0) reject_file(file_, "is a damaged archive: {}", cause);
    result_.damage = cause;
    return result_;
  }

 private:
  /// False when an entry cannot be read.
  bool store_entries() {
    archive_entry* entry = nullptr;
    int status = ARCHIVE_OK;
    while ((status = archive_read_next_header(reader_.get(), &entry)) == ARCHIVE_OK ||
           status == ARCHIVE_WARN) {
      if (entries_++ == limits::kArchiveEntries)
        reject_file(file_, "has more than {} entries", limits::kArchiveEntries);
      if (archive_entry_is_encrypted(entry) != 0) reject_file(file_, "is encrypted; unpack it first");
      if (!store(entry)) return false;
      progress_.advance();
    }
    return status == ARCHIVE_EOF;
  }

  /// Each entry of a zip file stands by itself, so reading can start again at the one after a damaged one.
  void salvage_zip() {
    const ChunkedFile zip(file_);
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file_.c_str(), "rb"),
                                                                 std::fclose);
    const auto starts_entry = [](std::string_view bytes) { return bytes.starts_with(kZipEntryMagic); };
    result_ = {};
    std::optional<uint64_t> at = 0;
    for (size_t tries = 0; stream && at && tries < limits::kDamagedStretches; ++tries) {
      reader_ = reader_of({archive_read_support_format_zip_streamable});
      fseeko(stream.get(), *at, SEEK_SET);
      if (archive_read_open_FILE(reader_.get(), stream.get()) == ARCHIVE_OK && store_entries()) return;
      const int64_t read = std::max<int64_t>(archive_read_header_position(reader_.get()), 0);
      at = zip.find(ChunkedFile::kWholeFile, *at + read + 1, zip.file.size(), starts_entry);
    }
  }

  /// False when its data cannot be read.
  bool store(archive_entry* entry) {
    if (archive_entry_filetype(entry) == AE_IFDIR) return true;
    const bool single = archive_format(reader_.get()) == ARCHIVE_FORMAT_RAW;
    const fs::path name = single ? file_.stem() : inner_path(archive_entry_pathname(entry));
    if (name.empty() || archive_entry_filetype(entry) != AE_IFREG ||
        archive_entry_hardlink(entry) != nullptr) {
      ++result_.left_out;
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
    ++result_.files;
    return count == 0;
  }

  const fs::path& file_;
  fs::path folder_;
  uint64_t allowed_bytes_;
  Utf8Locale locale_;
  ArchiveReader reader_{nullptr, archive_read_free};
  std::vector<char> buffer_ = std::vector<char>(size_t{1} << 18);
  Progress progress_{"unpacking", 0};
  uint64_t bytes_ = 0;
  size_t entries_ = 0;
  Unpacked result_;
};

}  // namespace

bool is_archive(const fs::path& file) {
  constexpr uint64_t kTarMagicAt = 257;
  for (const std::string_view magic : {"PK\x03\x04", "\x1F\x8B", "BZh", "\3757zXZ", "\x28\xB5\x2F\xFD"}) {
    if (file_starts_with(file, magic)) return true;
  }
  return file_starts_with(file, "") && LargeFile(file).read(kTarMagicAt, 5) == "ustar";
}

Unpacked unpack(const fs::path& archive, const fs::path& folder) { return Unpacker(archive, folder).run(); }

std::map<std::string, std::string> unzip(std::string_view bytes) {
  const Utf8Locale locale;
  const ArchiveReader reader = reader_of({archive_read_support_format_zip});
  std::map<std::string, std::string> entries;
  std::vector<char> buffer(size_t{1} << 16);
  size_t total = 0;
  archive_entry* entry = nullptr;
  int status = archive_read_open_memory(reader.get(), bytes.data(), bytes.size());
  while (status == ARCHIVE_OK && (status = archive_read_next_header(reader.get(), &entry)) == ARCHIVE_OK) {
    std::string& content = entries[inner_path(archive_entry_pathname(entry))];
    la_ssize_t count = 0;
    while ((count = archive_read_data(reader.get(), buffer.data(), buffer.size())) > 0) {
      if ((total += count) > limits::kRecordBytes)
        reject("unpacks to over {} MB", limits::kRecordBytes >> 20);
      content.append(buffer.data(), count);
    }
    if (count < 0) status = ARCHIVE_FATAL;
  }
  if (status != ARCHIVE_EOF) reject("is a damaged zip file: {}", last_error_of(reader));
  return entries;
}

}  // namespace reconstruct
