// Record3D. A .r3d file is a zip of `metadata` and rgbd/N.{jpg,depth,conf}; the export "EXR + JPG" has
// metadata.json, rgb/N.jpg and depth/N.exr.
#include "core/error.h"
#include "core/limits.h"
#include "io/containers/lzfse.h"
#include "io/images/codecs.h"
#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

fs::path record3d_metadata(const fs::path& folder) {
  return find_entry(folder, {"metadata", "metadata.json"});
}

bool is_record3d(const fs::path& folder) {
  if (!file_starts_with(record3d_metadata(folder), "")) return false;
  return !find_ending(find_entry(folder, {"rgbd"}), ".depth").empty() ||
         (!find_ending(find_entry(folder, {"depth"}), ".exr").empty() &&
          contains_any(read_text(record3d_metadata(folder)), {"\"poses\""}));
}

/// The files state no size, and older metadata does not either. They have the shape of the colour images.
Decoder packed_image(const fs::path& file, int type, double width_over_height) {
  return [=] {
    const std::string bytes = decompress_lzfse(read_file(file), limits::kImagePixels * sizeof(float));
    const size_t pixels = bytes.size() / CV_ELEM_SIZE(type);
    const long long width = std::llround(std::sqrt(pixels * width_over_height));
    if (width == 0 || pixels % width != 0)
      reject("holds {} values, which make no image of the colour's shape", pixels);
    return image_from_rows(bytes, width, pixels / width, type);
  };
}

void read_record3d(const fs::path& folder, const DatasetOptions& /*options*/, Dataset& dataset) {
  const Document metadata = Document::read(record3d_metadata(folder));
  const std::optional<Camera> stated = camera_from_matrix(metadata.at("K").numbers(9));
  if (!stated) metadata.at("K").reject_value("is not a camera matrix");
  const Camera camera =
      with_size(*stated, image_side(metadata.at("w").number()), image_side(metadata.at("h").number()));
  if (camera.pixels() == 0) metadata.at("w").reject_value("and 'h' must be positive");

  const fs::path packed = find_entry(folder, {"rgbd"});
  dataset.frames = packed.empty()
                       ? frames_by_number(list_images(find_entry(folder, {"rgb"})), list_depth_folder(folder),
                                          list_images(find_entry(folder, {"conf", "confidence"})))
                       : frames_by_number(list_images(packed), list_numbered(packed, ".depth"),
                                          list_numbered(packed, ".conf"));
  const auto list = [&](std::string_view key) {
    return metadata.find(key) ? metadata.at(key).items() : std::vector<Document>();
  };
  const std::vector<Document> poses = list("poses");
  const std::vector<Document> times = list("frameTimestamps");
  const std::vector<Document> intrinsics = list("perFrameIntrinsicCoeffs");
  const double rate = metadata.find("fps") ? std::max(metadata.at("fps").number(), 1.0) : 1;
  const bool has_times = !dataset.frames.empty() && dataset.frames.back().time < times.size();
  for (FrameFiles& frame : dataset.frames) {
    const size_t number = std::min<double>(frame.time, limits::kFrames);
    frame.time = has_times ? times[number].number() : frame.time / rate;
    frame.camera = number < intrinsics.size()
                       ? with_size(pinhole(intrinsics[number].numbers(4)), camera.width, camera.height)
                       : camera;
    if (const std::vector<double> v = number < poses.size() ? poses[number].numbers() : Numbers();
        v.size() == 7) {
      if (const auto pose = pose_from_quaternion_row(std::array{v[4], v[5], v[6], v[0], v[1], v[2], v[3]}))
        frame.device_pose = from_opengl_camera(*pose);
    }
    if (packed.empty()) continue;
    frame.decode_depth = packed_image(frame.depth, CV_32F, static_cast<double>(camera.width) / camera.height);
    frame.decode_confidence =
        packed_image(frame.confidence, CV_8U, static_cast<double>(camera.width) / camera.height);
  }
  dataset.frames = one_per_time(std::move(dataset.frames));
  use_frame_cameras(dataset, record3d_metadata(folder));
  dataset.rig.depth_scale = 1;
  dataset.world_y_is_up = true;
}

}  // namespace

const Layout kRecord3dLayout{"Record3D", is_record3d, read_record3d};

}  // namespace reconstruct
