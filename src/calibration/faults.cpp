#include "calibration/faults.h"

#include <opencv2/core.hpp>

#include "calibration/probes.h"
#include "core/log.h"
#include "core/opencv_view.h"
#include "tracking/device_jumps.h"

namespace reconstruct {

Frames without_faults(Frames frames, const Faults& faults) {
  frames.device_poses = without_jumps(frames, faults.pose_jumps);
  const bool has_vignette = faults.vignette != Vignette{};
  if (faults.fixed_in_view.masks.empty() && faults.depth_scales.empty() && !has_vignette) return frames;
  frames.load = [load = frames.load, faults = std::make_shared<const Faults>(faults),
                 gains = std::make_shared<const Image<float>>(
                     has_vignette ? levelling_gains(faults.vignette, frames.sensor.camera) : Image<float>())](
                    int position, WithColour colour) {
    Frame frame = faults->fixed_in_view.removed_from(load(position, colour), 0);
    if (!faults->depth_scales.empty()) {
      Plane scaled(frame.inverse_depth.width(), frame.inverse_depth.height());
      as_mat(frame.inverse_depth).convertTo(as_mat(scaled), CV_32F, faults->depth_scales[position]);
      frame.inverse_depth = std::move(scaled);
    }
    if (!gains->empty() && frame.has_colour())
      cv::multiply(as_mat(frame.grey), as_mat(*gains), as_mat(frame.grey), 1, CV_8U);
    return frame;
  };
  return frames;
}

bool fit_clearly_better(const Frames& mended, const Frames& plain) {
  const auto probes_of = [](const Frames& frames, const Probes& rival) {
    return align_probes(
        probe_stretches(frames.count()),
        [&](int frame) { return load_pyramid(frames, frame, cpu_backend()); }, rival);
  };
  const Probes own = probes_of(mended, {});
  const Gain gain = gain_over(probes_of(plain, own), own);
  log::debug("    it gains {:.2f} ± {:.2f}", gain.mean, gain.error);
  return gain.is_clear();
}

}  // namespace reconstruct
