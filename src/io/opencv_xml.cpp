#include "io/opencv_xml.h"

#include <nlohmann/json.hpp>
#include <opencv2/core.hpp>

#include "core/error.h"
#include "core/limits.h"
#include "io/byte_reader.h"
#include "io/text.h"

namespace reconstruct {
namespace {

constexpr std::string_view kRoot = "<opencv_storage";

/// The root element, without comments and attributes. OpenCV's parser recurses without a limit, and reads
/// past the end of a tag that is cut off, so it is given nothing else.
std::string bare_elements(std::string_view text) {
  std::string bare;
  size_t at = text.find(kRoot);
  if (at == std::string_view::npos) reject("is not XML as OpenCV writes it: it has no <opencv_storage>");
  for (int depth = 0; bare.empty() || depth > 0;) {
    const size_t start = std::min(text.find('<', at), text.size());
    const bool is_comment = text.substr(start).starts_with("<!--");
    const size_t end = text.find(is_comment ? "-->" : ">", start);
    if (end == std::string_view::npos) reject("is cut off before </opencv_storage>");
    bare += text.substr(at, start - at);
    at = text.find('>', end) + 1;
    if (is_comment) continue;
    depth += text[start + 1] == '/' ? -1 : 1;
    if (depth > limits::kNesting) reject("is nested more than {} deep", limits::kNesting);
    bare.append(text.substr(start, text.find_first_of(" \t\n>", start) - start)) += '>';
  }
  return bare;
}

nlohmann::json from_storage(const cv::FileNode& node) {
  if (node.isString()) return node.string();
  if (node.isInt() || node.isReal()) return node.real();
  nlohmann::json value;
  for (const cv::FileNode& item : node) {
    if (node.isMap()) value[item.name()] = from_storage(item);
    if (node.isSeq()) value.push_back(from_storage(item));
  }
  return value;
}

}  // namespace

bool is_opencv_xml(const fs::path& file) {
  try {
    return lower_case(file.extension()) == ".xml" && contains_any(read_text(file), {kRoot});
  } catch (const InputError&) {
    return false;
  }
}

nlohmann::json parse_opencv_xml(std::string_view text, const fs::path& file) {
  const std::string bare = naming(file, [&] { return bare_elements(text); });
  try {
    return from_storage(cv::FileStorage("<?xml version=\"1.0\"?>\n" + bare, cv::FileStorage::MEMORY).root());
  } catch (const cv::Exception& error) {
    // OpenCV's parser puts the cause where the name of the function belongs.
    reject_file(file, "{:.200}", error.code == cv::Error::StsParseError ? error.func : error.err);
  }
}

}  // namespace reconstruct
