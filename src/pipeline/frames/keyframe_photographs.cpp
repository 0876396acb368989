#include "pipeline/frames/keyframe_photographs.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "pipeline/frames/photographs.h"

namespace reconstruct {
namespace {

GreyPhotograph in_grey(const Photograph& photograph, double max_pixels, const Vignette& vignette) {
  Camera camera = photograph.camera;
  cv::Mat grey;
  cv::cvtColor(as_mat(photograph.image), grey, cv::COLOR_RGB2GRAY);
  while (camera.pixels() > max_pixels) {
    camera = camera.halved();
    cv::resize(grey(cv::Rect(0, 0, 2 * camera.width, 2 * camera.height)), grey, {camera.width, camera.height},
               0, 0, cv::INTER_AREA);
  }
  if (vignette != Vignette{}) cv::multiply(grey, as_mat(levelling_gains(vignette, camera)), grey, 1, CV_8U);
  GreyPhotograph result{{camera.width, camera.height}, camera};
  grey.copyTo(as_mat(result.grey));
  return result;
}

}  // namespace

std::vector<GreyPhotograph> keyframe_photographs(const Tracking& tracking) {
  // Finer detail than this is lost to a hand's blur and to the errors of depth.
  constexpr double kMaxPixels = 1e6;
  constexpr double kMaxPixelsInAll = 1e8;
  const std::vector<int>& keyframes = tracking.odometry.keyframes();
  const double max_pixels = std::min(kMaxPixels, kMaxPixelsInAll / keyframes.size());
  std::vector<GreyPhotograph> photographs(keyframes.size());
  size_t first = 0;
  for (int i = 0; i < tracking.frames.recordings(); ++i) {
    const Frames& frames = tracking.frames.recording(i);
    const Corrections& corrections = tracking.calibrated[i].corrections;
    const std::vector<int> own = tracking.frames.frames_in(i, keyframes);
    const size_t start = std::exchange(first, first + own.size());
    // A photograph that was halved only once lowers the error by 2%, which is not worth decoding it again.
    const int least_pixels = 5 * frames.sensor.camera.pixels();
    // Colour that was paired anew is another frame's.
    if (!frames.has_any_colour() || corrections.terms[kernels::kColourFrameOffset] != 0 ||
        max_pixels <= least_pixels)
      continue;
    const Eigen::Vector2i size =
        read_extras(tracking.recordings[i], frames, frames.with_colour(), corrections.path).photograph_size;
    if (size.prod() <= least_pixels) continue;
    const PhotographUndistorter undistorter(tracking.recordings[i].rig, size);
    revisit_frames(tracking.recordings[i], frames, own, [&](size_t k, RecordedFrame frame) {
      if (frame.colour.empty() || !frames.has_colour(own[k])) return;
      GreyPhotograph found = in_grey(undistorter(std::move(frame)), max_pixels, corrections.faults.vignette);
      if (found.camera.fx > frames.sensor.camera.fx) photographs[start + k] = std::move(found);
    });
  }
  return photographs;
}

View view_with_photograph(const Frame& frame, const Sensor& sensor, const GreyPhotograph& photograph,
                          int samples) {
  View view(build_pyramid(frame, sensor), samples);
  if (photograph.grey.empty()) return view;
  const Camera& fine = photograph.camera;
  Plane intensity(fine.width, fine.height);
  as_mat(photograph.grey).convertTo(as_mat(intensity), CV_32F);
  if (!frame.unseen.empty()) {
    const double across = fine.fx / sensor.camera.fx;
    const double down = fine.fy / sensor.camera.fy;
    const cv::Matx23d fine_from_frame(across, 0, fine.cx - across * sensor.camera.cx, 0, down,
                                      fine.cy - down * sensor.camera.cy);
    cv::Mat unseen;
    cv::warpAffine(as_mat(frame.unseen), unseen, fine_from_frame, {fine.width, fine.height},
                   cv::INTER_NEAREST);
    as_mat(intensity).setTo(kernels::kUnseen, unseen);
  }
  view.use_photograph(std::move(intensity), fine);
  return view;
}

}  // namespace reconstruct
