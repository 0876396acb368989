#include "io/containers/video.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <set>
#include <thread>

#include "core/error.h"
#include "core/limits.h"
#include "core/trajectory.h"
#include "io/containers/ffmpeg.h"
#include "io/images/codecs.h"

namespace reconstruct {
namespace {

const Ffmpeg& av() { return Ffmpeg::get(); }

template <class T>
std::shared_ptr<T> owned(T* value, void (*release)(T**)) {
  return {value, [release](T* held) { release(&held); }};
}

std::string av_cause(int status) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  av().av_strerror(status, text.data(), text.size());
  return text.data();
}

std::shared_ptr<AVFormatContext> open_container(const fs::path& file) {
  AVDictionary* options = nullptr;
  // Only these container formats are allowed, because others can refer to further files or hosts.
  av().av_dict_set(&options, "format_whitelist", "mov,matroska,avi", 0);
  av().av_dict_set(&options, "protocol_whitelist", "file", 0);
  // An edit list is ignored, because it can hide frames that have depth.
  av().av_dict_set(&options, "ignore_editlist", "1", 0);
  AVFormatContext* container = nullptr;
  const int status =
      av().avformat_open_input(&container, ("file:" + file.string()).c_str(), nullptr, &options);
  av().av_dict_free(&options);
  if (status < 0) reject_file(file, "is not a readable video: {}", av_cause(status));
  return owned(container, av().avformat_close_input);
}

std::string_view tag_of(const AVStream* stream, const char* key) {
  const AVDictionaryEntry* entry = av().av_dict_get(stream->metadata, key, nullptr, 0);
  return entry == nullptr ? "" : entry->value;
}

cv::Mat to_image(const AVFrame& frame) {
  if (frame.format == AV_PIX_FMT_GRAY16BE || frame.format == AV_PIX_FMT_GRAY16LE) {
    const std::string_view rows(reinterpret_cast<const char*>(frame.data[0]),
                                size_t{1} * std::max(frame.linesize[0], 0) * frame.height);
    return image_from_rows(rows, frame.width, frame.height, CV_16U, frame.linesize[0],
                           frame.format == AV_PIX_FMT_GRAY16BE);
  }
  constexpr int kUnchanged = 1 << 16;  // Contrast and saturation, in fixed point.
  constexpr int kSlack = 16;           // pixels: its vector code writes past a row's end
  const cv::Mat padded = allocate_image(frame.width + kSlack, frame.height, CV_8UC3);
  const std::unique_ptr<SwsContext, void (*)(SwsContext*)> converter(
      av().sws_getContext(frame.width, frame.height, static_cast<AVPixelFormat>(frame.format), frame.width,
                          frame.height, AV_PIX_FMT_RGB24, SWS_BILINEAR, nullptr, nullptr, nullptr),
      av().sws_freeContext);
  if (!converter) reject("has an unknown pixel format");
  const int* matrix = av().sws_getCoefficients(frame.colorspace);
  av().sws_setColorspaceDetails(converter.get(), matrix, frame.color_range == AVCOL_RANGE_JPEG ? 1 : 0,
                                matrix, 1, 0, kUnchanged, kUnchanged);
  const std::array<uint8_t*, 4> planes{padded.data};
  const std::array<int, 4> strides{static_cast<int>(padded.step)};
  av().sws_scale(converter.get(), frame.data, frame.linesize, 0, frame.height, planes.data(), strides.data());
  return padded.colRange(0, frame.width);
}

class FfmpegTrack : public VideoTrack {
 public:
  FfmpegTrack(fs::path file, std::shared_ptr<AVFormatContext> container, int stream)
      : file_(std::move(file)), container_(std::move(container)), stream_(stream) {
    const AVCodecParameters* parameters = container_->streams[stream]->codecpar;
    width = parameters->width;
    height = parameters->height;
    const AVCodec* codec = av().avcodec_find_decoder(parameters->codec_id);
    decoder_ = owned(av().avcodec_alloc_context3(codec), av().avcodec_free_context);
    av().avcodec_parameters_to_context(decoder_.get(), parameters);
    decoder_->max_pixels = limits::kImagePixels;
    if (codec == nullptr || av().avcodec_open2(decoder_.get(), codec, nullptr) < 0)
      reject_file(file_, "has a video codec that FFmpeg cannot decode");
    list_frames();
  }

  cv::Mat frame(size_t index) override { return to_image(*decoded(stamps_.at(index))); }

 private:
  static constexpr int64_t kNowhere = INT64_MAX;

  bool next_packet() {
    do {
      av().av_packet_unref(packet_.get());
      if (av().av_read_frame(container_.get(), packet_.get()) < 0) return false;
      if (packet_end_ > 0) skipped_bytes_ = std::max(skipped_bytes_, packet_->pos - packet_end_);
      packet_end_ = packet_->pos + packet_->size;
    } while (packet_->stream_index != stream_);
    if (packet_->pts == AV_NOPTS_VALUE) packet_->pts = packet_->dts;
    return true;
  }

  void list_frames() {
    // FFmpeg passes over a damaged stretch of Matroska without a word. Between two packets there is otherwise
    // less than this.
    constexpr int64_t kLongestFraming = 1024;
    std::set<int64_t> after_damage;
    while (next_packet() && stamps_.size() <= limits::kFrames) {
      cut_short = (packet_->flags & AV_PKT_FLAG_CORRUPT) != 0;
      if (cut_short) break;
      stamps_.push_back(packet_->pts);
      if (std::exchange(skipped_bytes_, 0) > kLongestFraming) after_damage.insert(packet_->pts);
      if ((packet_->flags & AV_PKT_FLAG_KEY) != 0) key_stamps_.push_back(packet_->pts);
    }
    for (std::vector<int64_t>* list : {&stamps_, &key_stamps_}) std::sort(list->begin(), list->end());
    const AVStream* stream = container_->streams[stream_];
    for (const int64_t stamp : stamps_) times.push_back(stamp * av_q2d(stream->time_base));
    // Matroska's duration is written when the file is closed.
    constexpr double kLastFrames = 0.5;  // s: what the duration may exceed the last stamp by
    const bool is_matroska = std::string_view(container_->iformat->name).starts_with("matroska");
    count_lost_frames(is_matroska ? after_damage : std::set<int64_t>());
    const double duration = static_cast<double>(container_->duration) / AV_TIME_BASE;
    cut_short = cut_short || std::ssize(stamps_) < stream->nb_frames ||
                (is_matroska && !times.empty() && (duration <= 0 || duration > times.back() + kLastFrames));
  }

  /// A camera may drop frames too, so only those pauses count in which bytes were passed over.
  void count_lost_frames(const std::set<int64_t>& after_damage) {
    const double period = typical_step(times);
    lost_before.resize(times.size());
    for (size_t i = 1; i < times.size() && period > 0; ++i) {
      const double missing = after_damage.contains(stamps_[i]) ? (times[i] - times[i - 1]) / period - 1 : 0;
      lost_before[i] =
          std::lround(std::clamp<double>(lost_before[i - 1] + std::max(missing, 0.0), 0, limits::kFrames));
    }
  }

  std::shared_ptr<AVFrame> decoded(int64_t stamp) {
    const std::lock_guard lock(mutex_);
    if (recent_.contains(stamp)) return recent_[stamp];
    const auto after = std::upper_bound(key_stamps_.begin(), key_stamps_.end(), stamp);
    const int64_t key = after == key_stamps_.begin() ? stamps_.front() : after[-1];
    if (stamp < position_ || frames_between(position_, key) > kept_frames_) {
      av().av_seek_frame(container_.get(), stream_, key, AVSEEK_FLAG_BACKWARD);
      restart_decoder();
      decode_up_to(stamp);
      if (recent_.contains(stamp)) return recent_[stamp];
      container_ = open_container(file_);  // A file without an index may not seek.
      restart_decoder();
    }
    decode_up_to(stamp);
    if (!recent_.contains(stamp)) reject("cannot be decoded");
    return recent_[stamp];
  }

  ptrdiff_t frames_between(int64_t from, int64_t to) const {
    return std::lower_bound(stamps_.begin(), stamps_.end(), to) -
           std::lower_bound(stamps_.begin(), stamps_.end(), from);
  }

  void restart_decoder() {
    av().avcodec_flush_buffers(decoder_.get());
    recent_.clear();
    position_ = INT64_MIN;
  }

  void decode_up_to(int64_t stamp) {
    while (position_ < stamp) {
      const std::shared_ptr<AVFrame> frame = owned(av().av_frame_alloc(), av().av_frame_free);
      const int status = av().avcodec_receive_frame(decoder_.get(), frame.get());
      if (status == AVERROR_EOF) position_ = kNowhere;
      if (status == 0) recent_[position_ = frame->pts] = frame;
      if (status < 0 && status != AVERROR_EOF &&
          av().avcodec_send_packet(decoder_.get(), next_packet() ? packet_.get() : nullptr) == AVERROR_EOF)
        position_ = kNowhere;
      if (std::ssize(recent_) > kept_frames_) recent_.erase(recent_.begin());
    }
  }

  fs::path file_;
  std::shared_ptr<AVFormatContext> container_;
  int stream_;
  std::shared_ptr<AVCodecContext> decoder_;
  std::shared_ptr<AVPacket> packet_ = owned(av().av_packet_alloc(), av().av_packet_free);
  int64_t packet_end_ = 0;     ///< In the file, of the last packet of any track.
  int64_t skipped_bytes_ = 0;  ///< The longest stretch between two packets since the last of this track.
  std::vector<int64_t> stamps_;
  std::vector<int64_t> key_stamps_;
  /// Parallel threads ask for neighbouring frames out of order, so the last few are kept.
  ptrdiff_t kept_frames_ = 4 + std::min(std::thread::hardware_concurrency(), 32U);
  std::map<int64_t, std::shared_ptr<AVFrame>> recent_;
  int64_t position_ = kNowhere;  ///< The stamp of the frame that was decoded last.
  std::mutex mutex_;
};

}  // namespace

std::shared_ptr<VideoTrack> VideoTrack::open(const fs::path& file, const std::string& title) {
  const std::shared_ptr<AVFormatContext> container = open_container(file);
  for (unsigned i = 0; i < container->nb_streams; ++i) {
    const AVStream* stream = container->streams[i];
    if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
        (title.empty() || tag_of(stream, "title") == title))
      return std::make_shared<FfmpegTrack>(file, container, i);
  }
  return nullptr;
}

void for_each_packet(const fs::path& file, const std::string& title,
                     const std::function<void(double time, std::string_view bytes)>& visit) {
  const std::shared_ptr<AVFormatContext> container = open_container(file);
  const AVStream* wanted = nullptr;
  for (unsigned i = 0; i < container->nb_streams; ++i) {
    AVStream* stream = container->streams[i];
    if (tag_of(stream, "title") == title) wanted = stream;
    if (stream != wanted) stream->discard = AVDISCARD_ALL;
  }
  const std::shared_ptr<AVPacket> packet = owned(av().av_packet_alloc(), av().av_packet_free);
  for (; wanted != nullptr && av().av_read_frame(container.get(), packet.get()) >= 0;
       av().av_packet_unref(packet.get())) {
    if (packet->stream_index == wanted->index && packet->pts != AV_NOPTS_VALUE)
      visit(packet->pts * av_q2d(wanted->time_base),
            {reinterpret_cast<const char*>(packet->data), static_cast<size_t>(packet->size)});
  }
}

std::string video_attachment(const fs::path& file, const std::string& name) {
  const std::shared_ptr<AVFormatContext> container = open_container(file);
  for (unsigned i = 0; i < container->nb_streams; ++i) {
    const AVCodecParameters* parameters = container->streams[i]->codecpar;
    if (tag_of(container->streams[i], "filename") == name && parameters->extradata != nullptr)
      return {reinterpret_cast<const char*>(parameters->extradata),
              static_cast<size_t>(parameters->extradata_size)};
  }
  return {};
}

}  // namespace reconstruct
