#include "io/sequence_checks.h"

#include "core/error.h"
#include "core/statistics.h"
#include "io/image_file.h"

namespace reconstruct {

void check_sequence(Sequence& sequence) {
  if (sequence.camera.fx == 0)
    reject_file(sequence.folder, "no camera intrinsics were found; give --intrinsics fx,fy,cx,cy");
  const Image<uint16_t> depth = read_depth_image(sequence.frames.front().depth);
  sequence.camera.width = depth.width;
  sequence.camera.height = depth.height;
  std::vector<double> depths;
  for (const uint16_t value : depth.pixels) {
    if (value > 0) depths.push_back(value / sequence.depth_scale);
  }
  sequence.median_depth = median(depths);
}

}  // namespace reconstruct
