#include "io/recordings/bags/bag_topics.h"

#include "io/recordings/listing/choice.h"

namespace reconstruct {
namespace {

/// The parts of a topic's name that tell one camera from another: not those of its processing or transport.
std::string camera_words(const std::string& topic) {
  std::string kept;
  for (const std::string& word : words_of(topic)) {
    if (!contains_any(" image raw rect compressed compresseddepth data ", {' ' + word + ' '}))
      kept += word + ' ';
  }
  return kept;
}

/// Among the versions of one camera's images: rectified before raw, and lossless before compressed.
int quality_of(const std::string& name, const ImageTopic& topic) {
  return (contains_any(name, {"rect"}) ? 2 : 0) + (topic.compressed ? 0 : 1);
}

std::string chosen_name(const std::vector<Candidate>& candidates, const Setting<std::string>& option,
                        const fs::path& path) {
  const int chosen = choose_candidate(candidates, option, path);
  return chosen < 0 ? "" : candidates[chosen].name;
}

}  // namespace

std::string choose_depth_topic(const BagIndex& bag, const DatasetOptions& options, const fs::path& path) {
  std::vector<Candidate> candidates;
  std::string all;
  for (const auto& [name, topic] : bag.images) {
    all += fmt::format("\n  {} ({})", name, topic.encoding);
    if (!topic.could_be_depth) continue;
    const std::string lower = lower_case(name);
    const bool says_depth = contains_any(camera_words(name), {"depth"});
    const bool is_other =
        (names_infrared(name) && !says_depth) || contains_any(lower, {"confidence", "disparity"});
    const bool is_aligned = contains_any(lower, {"to_color", "to_rgb", "registered"});
    candidates.push_back({name, is_other ? -1
                                         : (says_depth ? 16 : 0) + (is_aligned ? 8 : 0) +
                                               (names_infrared(name) ? 0 : 4) + quality_of(name, topic)});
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
    const bool is_grey = topic.encoding.starts_with("mono") || topic.encoding.starts_with("8uc1");
    const bool same_frame = topic.frame == bag.images.at(depth).frame;
    // A picture of depth, or the dots of a projector, would mislead the tracker.
    const bool misleads = names_infrared(name) ||
                          (contains_any(lower_case(name), {"depth"}) && !contains_any(name, {"to_depth"})) ||
                          contains_any(name, {"confidence", "mask", "seg"});
    const int score = 32 * shared_words(camera_words(name), camera_words(depth)) + (is_grey ? 0 : 16) +
                      (same_frame ? 8 : 0) + (topic.encoding.starts_with("bayer") ? 0 : 4) +
                      quality_of(name, topic);
    candidates.push_back({name, misleads ? -1 : score});
  }
  return chosen_name(candidates, options.colour, path);
}

std::string camera_topic_of(const BagIndex& bag, const std::string& images) {
  // The camera's topic is beside that of the images, or above their transport. RealSense puts it under info/.
  for (size_t end = images.size(); end > 0 && (end = images.rfind('/', end - 1)) != std::string::npos;) {
    for (const char* ending : {"/camera_info", "/info/camera_info"}) {
      const auto found = bag.cameras.find(images.substr(0, end) + ending);
      if (found != bag.cameras.end()) return found->first;
    }
  }
  for (const auto& [name, camera] : bag.cameras) {
    if (!camera.frame.empty() && camera.frame == bag.images.at(images).frame && camera.frame != "0")
      return name;
  }
  return {};
}

}  // namespace reconstruct
