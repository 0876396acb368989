#include "pipeline/frames/keyframe_store.h"

#include <cstdio>
#include <mutex>
#include <system_error>

#include "io/results/frame_file.h"

namespace reconstruct {
namespace {

class KeyframeBytes {
 public:
  explicit KeyframeBytes(size_t memory) : room_(memory) {}

  /// Returns nothing for bytes that it has room for, and else their place in the file.
  std::optional<long> put(const std::string& bytes) {
    const std::lock_guard lock(mutex_);
    if (bytes.size() <= room_) {
      room_ -= bytes.size();
      return std::nullopt;
    }
    if (!file_) file_.reset(std::tmpfile());
    check(file_ && std::fseek(file_.get(), 0, SEEK_END) == 0);
    const long place = std::ftell(file_.get());
    check(std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
    return place;
  }

  std::string get(long place, size_t size) {
    const std::lock_guard lock(mutex_);
    std::string bytes(size, 0);
    check(std::fseek(file_.get(), place, SEEK_SET) == 0 &&
          std::fread(bytes.data(), 1, size, file_.get()) == size);
    return bytes;
  }

 private:
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  static void check(bool worked) {
    if (!worked)
      throw std::system_error(errno, std::generic_category(), "cannot keep keyframes in a temporary file");
  }

  std::mutex mutex_;
  size_t room_;
  std::unique_ptr<std::FILE, Closer> file_;
};

}  // namespace

FramePacker keyframe_store(float max_depth, size_t memory) {
  return [max_depth, store = std::make_shared<KeyframeBytes>(memory)](const Frame& frame) {
    const std::string bytes = encode_frame(frame, max_depth);
    const std::optional<long> place = store->put(bytes);
    return [store, place, size = bytes.size(),
            held = place ? nullptr : std::make_shared<const std::string>(bytes),
            has_colour = frame.has_colour()] {
      Frame unpacked = decode_frame(place ? store->get(*place, size) : *held, "a keyframe", WithColour::kYes);
      return has_colour ? unpacked : without_colour(std::move(unpacked));
    };
  };
}

}  // namespace reconstruct
