#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfStdIO.h>

#include <Iex.h>

#include "core/error.h"
#include "core/limits.h"
#include "io/images/codecs.h"
#include "io/text.h"

namespace reconstruct {
namespace {

/// Renderers write depth as Z, in a layer called depth, as Y, or repeated in R, G and B.
const char* depth_channel(const Imf::ChannelList& channels) {
  const char* best = channels.begin().name();
  int best_rank = 0;
  for (auto channel = channels.begin(); channel != channels.end(); ++channel) {
    const std::string name = lower_case(channel.name());
    const std::string last = name.substr(name.rfind('.') + 1);
    const bool says_depth = contains_any(name, {"depth"});
    if (last == "a" || (last == "z" && name != last && !says_depth))
      continue;  // Alpha; a normal or a position.
    const int rank = (says_depth || name == "z" ? 10 : 0) + (last == "z"   ? 5
                                                             : last == "y" ? 4
                                                             : last == "v" ? 3
                                                             : last == "r" ? 2
                                                                           : 1);
    if (rank > best_rank) std::tie(best, best_rank) = std::pair(channel.name(), rank);
  }
  return best;
}

}  // namespace

cv::Mat decode_exr(std::string_view bytes) {
  [[maybe_unused]] static const bool limited =
      (Imf::Header::setMaxImageSize(limits::kImageSide, limits::kImageSide),
       Imf::Header::setMaxTileSize(limits::kImageSide, limits::kImageSide), true);
  try {
    Imf::StdISStream stream;
    stream.str(std::string(bytes));
    Imf::InputFile file(stream, 0);
    const Imath::Box2i window = file.header().dataWindow();
    if (file.header().channels().begin() == file.header().channels().end())
      reject("is an EXR without channels");
    cv::Mat image =
        allocate_image(1LL + window.max.x - window.min.x, 1LL + window.max.y - window.min.y, CV_32F);
    Imf::FrameBuffer buffer;
    buffer.insert(depth_channel(file.header().channels()), Imf::Slice::Make(Imf::FLOAT, image.data, window));
    file.setFrameBuffer(buffer);
    file.readPixels(window.min.y, window.max.y);
    return image;
  } catch (const Iex::BaseExc& error) {
    reject("is a damaged EXR: {:.200}", error.what());
  }
}

}  // namespace reconstruct
