#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfStdIO.h>

#include <Iex.h>

#include "core/error.h"
#include "core/limits.h"
#include "io/images/codecs.h"

namespace reconstruct {
namespace {

/// Renderers write depth as Z, as Y, or repeated in R, G and B.
const char* depth_channel(const Imf::ChannelList& channels) {
  for (const char* name : {"Z", "depth.Z", "Y", "V", "R"}) {
    if (channels.findChannel(name) != nullptr) return name;
  }
  return channels.begin().name();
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
