#include "pipeline/frames/capture.h"

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "core/opencv_view.h"
#include "io/images/codecs.h"
#include "io/images/image_file.h"
#include "io/results/frame_file.h"
#include "pipeline/stored/stored.h"

namespace reconstruct {
namespace {

constexpr const char* kCaptureRig = "rig.json";
constexpr const char* kCaptureOptions = "config.toml";
constexpr const char* kCaptureList = "frames.jsonl";

fs::path photograph_file(const fs::path& folder, int position) {
  return (folder / files::frame(position)).replace_extension(".jpg");
}

void take_over_preprocessing(const fs::path& folder, Settings& settings) {
  Options stored;
  stored.load(folder / kCaptureOptions);
  const std::vector<const AnySetting*> used = settings_of(stored).all();
  const Settings defaults;
  const std::vector<const AnySetting*> usual = defaults.all();
  for (size_t i = 0; AnySetting * setting : settings.all()) {
    if (setting->section() == "input" || setting->section() == "preprocess") {
      if (setting->value() != usual[i]->value() && setting->value() != used[i]->value())
        reject_file(folder, "was made with {} = {}, which cannot change now", setting->key(),
                    used[i]->value_as_toml());
      setting->assign(used[i]->value());
    }
    ++i;
  }
  settings.calibration.stereo = settings_of(stored).calibration.stereo;
}

}  // namespace

CaptureWriter::CaptureWriter(fs::path folder, const Rig& rig, const Settings& settings,
                             const ThreadBudget& threads)
    : folder_(std::move(folder)), max_depth_(settings.preprocess.max_depth()), worker_(threads) {
  if (fs::exists(folder_) && !fs::is_empty(folder_))
    reject_file(folder_,
                "holds an earlier capture, or other files; move it, or choose another output folder");
  fs::create_directories(folder_);
  write_file(folder_ / kCaptureOptions, to_toml(settings));
  write_file(folder_ / kCaptureRig, record_file_text(rig));
  list_.open(folder_ / kCaptureList);
}

void CaptureWriter::add(CapturedFrame frame, Frame images, Image<Rgb> photograph) {
  constexpr size_t kMaxBacklog = 60;
  constexpr int kQuality = 95;
  worker_.wait(kMaxBacklog);
  worker_.post([this, position = count_++, frame = std::move(frame), images = std::move(images),
                photograph = std::move(photograph)] {
    if (frame.outcome.problem.empty())
      write_file(folder_ / files::frame(position), encode_frame(images, max_depth_));
    if (!photograph.empty())
      write_file(photograph_file(folder_, position), encode_jpeg(as_mat(photograph), kQuality));
    if (!(list_ << record_to_text(frame) << std::endl))
      throw std::runtime_error(fmt::format("cannot write {}", (folder_ / kCaptureList).string()));
  });
}

bool is_capture(const fs::path& folder) {
  std::error_code error;
  return fs::exists(folder / kCaptureRig, error) && fs::exists(folder / kCaptureList, error);
}

std::vector<CapturedFrame> read_captured_frames(const fs::path& folder) {
  const std::string text = read_file(folder / kCaptureList);
  std::vector<CapturedFrame> frames;
  // A last line without its end is from a program that was killed.
  for (size_t start = 0, end = 0; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
    try {
      frames.push_back(record_from_text<CapturedFrame>(text.substr(start, end - start)));
    } catch (const nlohmann::json::exception& error) {
      reject_file(folder / kCaptureList, "line {} is damaged: {}", frames.size() + 1, error.what());
    }
  }
  return frames;
}

Recording open_capture(const fs::path& folder, Settings& settings) {
  take_over_preprocessing(folder, settings);
  const Rig rig = read_record<Rig>(folder / kCaptureRig);
  check_rig(rig);
  const auto frames = std::make_shared<const std::vector<CapturedFrame>>(read_captured_frames(folder));
  return indexed_recording(rig, frames->size(), [folder, frames](size_t position) {
    const auto& [outcome, depth_camera, colour_camera, gravity] = (*frames)[position];
    return RecordedFrame{.time = outcome.summary.time,
                         .colour = outcome.summary.has_colour
                                       ? read_colour_image(photograph_file(folder, position))
                                       : Image<Rgb>(),
                         .depth_camera = depth_camera,
                         .colour_camera = colour_camera,
                         .gravity = gravity};
  });
}

std::string capture_digest(const fs::path& folder) {
  return hash_bytes(hash_file(folder / kCaptureRig) + hash_file(folder / kCaptureList));
}

}  // namespace reconstruct
