#include "io/recordings/bags/bag_topics.h"

#include <fmt/format.h>

#include "io/recordings/listing/choice.h"

namespace reconstruct {
namespace {

/// The name of a topic with its transport left out. Orbbec's recorder numbers its sensors, and they get
/// their names here.
std::string stream_name(const std::string& topic) {
  if (is_orbbec_stream(topic))
    return topic.starts_with("/cam/sensor_3/")   ? "/depth"
           : topic.starts_with("/cam/sensor_2/") ? "/color"
                                                 : "/ir";
  const fs::path path = topic;
  const bool is_transport =
      has_word(path.filename(), {"compressed", "zstd"}) && !has_word(path.filename(), {"image"});
  return is_transport ? path.parent_path() : path;
}

/// How many of the leading parts of their names two streams share, and what follows those in the first. The
/// last part that says "depth" in the second is never shared.
std::pair<int, std::string> apart_from_depth(const std::string& stream, const std::string& depth) {
  const auto parts_of = [](const fs::path& name) {
    return std::vector<std::string>(name.begin(), name.end());
  };
  const std::vector<std::string> own = parts_of(stream);
  std::vector<std::string> space = parts_of(depth);
  const auto says_depth = [](const std::string& part) { return has_word(part, {"depth"}); };
  if (const auto last = std::find_if(space.rbegin(), space.rend(), says_depth); last != space.rend())
    space.erase(std::prev(last.base()), space.end());
  const auto rest = std::ranges::mismatch(own, space).in1;
  return {static_cast<int>(rest - own.begin()), fmt::format("{}", fmt::join(rest, own.end(), "/"))};
}

/// The words of a name that tell one camera from another: not those of its processing.
std::string camera_words(const std::string& stream) {
  std::string kept;
  for (const std::string& word : words_of(stream)) {
    if (!has_word(word, {"image", "raw", "rect", "data", "to"})) kept += word + ' ';
  }
  return kept;
}

/// Whether a stream was drawn into the view of another camera, which has one of these names.
bool is_drawn_into(const std::string& stream, std::initializer_list<const char*> cameras) {
  const size_t to = lower_case(stream).find("_to_");
  return to != std::string::npos && has_word(stream.substr(to, stream.find('/', to) - to), cameras);
}

/// Among the versions of one camera's images: rectified before raw, and lossless before compressed.
int quality_of(const std::string& name, const ImageTopic& topic) {
  return (names_rectified(name) ? 2 : 0) + (topic.compressed ? 0 : 1);
}

/// The number whose binary digits are some tests, so that each counts only where those before it are level.
int ranked(std::initializer_list<bool> tests) {
  int score = 0;
  for (const bool passes : tests) score = 2 * score + (passes ? 1 : 0);
  return score;
}

std::string chosen_name(const std::vector<Candidate>& candidates, const Setting<std::string>& option,
                        const fs::path& path) {
  const int chosen = choose_candidate(candidates, option, path);
  return chosen < 0 ? "" : candidates[chosen].name;
}

int depth_score(const std::string& stream) {
  const bool says_depth = has_word(stream, {"depth"});
  // A namespace names the robot or the device, so only what follows the word "depth" can make it another
  // stream.
  const std::string own = says_depth ? apart_from_depth(stream, stream).second : stream;
  if ((names_infrared(own) && !says_depth) || has_word(own, {"confidence", "disparity"})) return -1;
  const bool is_aligned = is_drawn_into(own, {"color", "colour", "rgb"}) || has_word(own, {"registered"});
  return ranked({says_depth, is_aligned, !names_infrared(own)});
}

int colour_score(const std::string& stream, const ImageTopic& topic, const std::string& depth,
                 const std::string& depth_frame) {
  const auto [shared_parts, own] = apart_from_depth(stream, depth);
  const bool is_resampled = is_drawn_into(own, {"depth"});
  // A picture of depth, or the dots of a projector, would mislead the tracker.
  if (names_infrared(own) || (has_word(own, {"depth"}) && !is_resampled) ||
      has_word(own, {"confidence", "disparity", "mask", "masks", "seg", "segmentation", "segmented"}))
    return -1;
  constexpr int kMostCounted = 15;
  const bool is_grey = topic.encoding.starts_with("mono") || topic.encoding.starts_with("8uc1");
  int score = std::min(shared_parts, kMostCounted);
  score = 8 * score + ranked({!is_grey, !is_resampled, topic.frame == depth_frame});
  score = (kMostCounted + 1) * score +
          std::min(shared_words(camera_words(stream), camera_words(depth)), kMostCounted);
  return 2 * score + ranked({!topic.encoding.starts_with("bayer")});
}

}  // namespace

std::string choose_depth_topic(const BagIndex& bag, const DatasetOptions& options, const fs::path& path) {
  std::vector<Candidate> candidates;
  std::string all;
  for (const auto& [name, topic] : bag.images) {
    all += fmt::format("\n  {} ({})", name, topic.encoding);
    if (topic.could_be_depth)
      candidates.push_back({name, 4 * depth_score(stream_name(name)) + quality_of(name, topic)});
  }
  std::string chosen = chosen_name(candidates, options.depth, path);
  if (chosen.empty())
    reject_file(path, "has no topic of depth images (16UC1, mono16 or 32FC1){}",
                all.empty() ? ", nor of any others" : ". Its images are:" + all);
  return chosen;
}

std::string choose_colour_topic(const BagIndex& bag, const std::string& depth, const DatasetOptions& options,
                                const fs::path& path) {
  std::vector<Candidate> candidates;
  for (const auto& [name, topic] : bag.images) {
    if (topic.could_be_depth || topic.images.empty()) continue;
    const int score = colour_score(stream_name(name), topic, stream_name(depth), bag.images.at(depth).frame);
    candidates.push_back({name, 4 * score + quality_of(name, topic)});
  }
  return chosen_name(candidates, options.colour, path);
}

std::optional<std::pair<std::string, CameraInfo>> camera_of_images(const BagIndex& bag,
                                                                   const std::string& images) {
  // The camera's topic is beside that of the images, or above their transport. RealSense puts it under info/.
  for (size_t end = images.size(); end > 0 && (end = images.rfind('/', end - 1)) != std::string::npos;) {
    for (const char* ending : {"/camera_info", "/info/camera_info"}) {
      const auto found = bag.cameras.find(images.substr(0, end) + ending);
      if (found != bag.cameras.end()) return *found;
    }
  }
  for (const auto& entry : bag.cameras) {
    const std::string& frame = entry.second.frame;
    if (!frame.empty() && frame == bag.images.at(images).frame && frame != "0") return entry;
  }
  return bag.vendor.camera(images);
}

}  // namespace reconstruct
