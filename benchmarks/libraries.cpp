// Where the project has code of its own instead of a library's: the two side by side, on one thread.

#include <benchmark/benchmark.h>
#include <open3d/geometry/RGBDImage.h>
#include <open3d/pipelines/integration/ScalableTSDFVolume.h>

#include <opencv2/imgcodecs.hpp>

#include "core/open3d_bridge.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "fusion/tsdf_volume.h"
#include "inputs.h"
#include "io/file.h"
#include "io/images/codecs.h"

namespace reconstruct::benchmarks {
namespace {

constexpr float kVoxel = 0.014F;

std::vector<uint8_t> colour_png() {
  std::vector<uint8_t> bytes;
  cv::imencode(".png", as_mat(room().images(0).colour), bytes, {cv::IMWRITE_PNG_COMPRESSION, 2});
  return bytes;
}

void png_ours(benchmark::State& state) {
  const std::vector<uint8_t> bytes = colour_png();
  for ([[maybe_unused]] auto iteration : state) decode_png(bytes_of(bytes.data(), bytes.size()));
}

void png_opencv(benchmark::State& state) {
  const std::vector<uint8_t> bytes = colour_png();
  for ([[maybe_unused]] auto iteration : state) cv::imdecode(bytes, cv::IMREAD_UNCHANGED);
}

void tsdf_ours(benchmark::State& state) {
  const std::vector<PosedFrame> batch = room_batch();
  with_threads(1, [&] {
    for ([[maybe_unused]] auto iteration : state) TsdfVolume(kVoxel).integrate(batch);
  });
}

void tsdf_open3d(benchmark::State& state) {
  namespace o3d = open3d::pipelines::integration;
  const std::vector<PosedFrame> batch = room_batch();
  const Camera& camera = room_sensor().camera;
  std::vector<open3d::geometry::RGBDImage> images(batch.size());
  for (size_t i = 0; i < batch.size(); ++i) {
    cv::Mat1f depth(
        camera.height, camera.width,
        images[i].depth_.Prepare(camera.width, camera.height, 1, sizeof(float)).PointerAt<float>(0, 0));
    cv::divide(1, as_mat(batch[i].depth.inverse_depth), depth);
    depth.setTo(0, depth > 100);
  }
  const SerialOpenMp serial;
  for ([[maybe_unused]] auto iteration : state) {
    o3d::ScalableTSDFVolume volume(kVoxel, 3 * kVoxel, o3d::TSDFVolumeColorType::NoColor);
    for (size_t i = 0; i < batch.size(); ++i) {
      volume.Integrate(images[i], {camera.width, camera.height, camera.fx, camera.fy, camera.cx, camera.cy},
                       batch[i].world_from_camera.inverse().matrix());
    }
  }
}

BENCHMARK(png_ours);
BENCHMARK(png_opencv);
BENCHMARK(tsdf_ours);
BENCHMARK(tsdf_open3d);

}  // namespace
}  // namespace reconstruct::benchmarks
