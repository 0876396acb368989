#include "sensor/photograph.h"

#include <opencv2/imgproc.hpp>

#include "core/error.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "sensor/recording.h"

namespace reconstruct {

PhotographUndistorter::PhotographUndistorter(const Rig& rig, const Eigen::Vector2i& size)
    : shares_depth_camera_(rig.colours.empty()),
      stated_(shares_depth_camera_ ? ColourCamera{rig.depth, rig.depth_lens} : rig.colours.front()),
      camera_(resized(stated_.camera, size.x(), size.y())),
      map_(map_into(camera_, stated_.lens, camera_)) {}

Photograph PhotographUndistorter::operator()(RecordedFrame frame) const {
  Photograph photograph{std::move(frame.colour), camera_, !frame.mask.empty()};
  Image<Rgb>& image = photograph.image;
  if (image.empty()) return photograph;
  if (image.width != camera_.width || image.height != camera_.height) {
    Image<Rgb> fitted(camera_.width, camera_.height);
    cv::resize(as_mat(image), as_mat(fitted), as_mat(fitted).size(), 0, 0, cv::INTER_AREA);
    image = std::move(fitted);
  }
  if (const std::optional<Camera>& own = shares_depth_camera_ ? frame.depth_camera : frame.colour_camera)
    photograph.camera =
        resized(with_size(*own, stated_.camera.width, stated_.camera.height), camera_.width, camera_.height);
  if (!map_.x.empty()) {
    Image<Rgb> straight(camera_.width, camera_.height);
    cv::remap(as_mat(image), as_mat(straight), as_mat(map_.x), as_mat(map_.y), cv::INTER_CUBIC,
              cv::BORDER_REPLICATE);
    image = std::move(straight);
  }
  return photograph;
}

void revisit(const Recording& recording, const std::vector<int>& positions,
             const std::function<void(size_t, RecordedFrame)>& visit) {
  if (positions.empty()) return;
  FrameStream next = recording.repeatable ? recording.open() : nullptr;
  size_t handed_out = 0;
  int position = 0;
  parallel_stream([&]() -> std::function<void()> {
    if (handed_out == positions.size()) return {};
    PendingFrame pending;
    for (; next && position <= positions[handed_out]; ++position) {
      if (pending = next(); !pending) next = nullptr;
    }
    return [&, pending = std::move(pending), i = handed_out++] {
      RecordedFrame frame;
      try {
        if (pending) check_frame(frame = pending());
      } catch (const InputError&) {
        frame = {};
      }
      visit(i, std::move(frame));
    };
  });
}

}  // namespace reconstruct
