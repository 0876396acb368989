#include "frames.h"

#include <pybind11/stl.h>

#include <cstring>

namespace reconstruct::python {
namespace {

using Distortion = decltype(Lens::coefficients);

/// Width, height, fx, fy, cx, cy, distortion, and whether that is a fisheye's.
using CameraFields = std::tuple<int, int, float, float, float, float, Distortion, bool>;

ColourCamera to_camera(const py::handle& fields) {
  const auto [width, height, fx, fy, cx, cy, distortion, fisheye] = fields.cast<CameraFields>();
  return {{width, height, fx, fy, cx, cy},
          {fisheye ? Lens::Model::kFisheye : Lens::Model::kRational, distortion}};
}

CameraFields from_camera(const Camera& camera, const Lens& lens = {}) {
  return {camera.width, camera.height, camera.fx,         camera.fy,
          camera.cx,    camera.cy,     lens.coefficients, lens.model == Lens::Model::kFisheye};
}

template <class Pixel>
Image<Pixel> to_image(const py::handle& array) {
  if (array.is_none()) return {};
  const py::buffer_info buffer = array.cast<py::buffer>().request();
  Image<Pixel> image(buffer.shape.at(1), buffer.shape.at(0));
  const auto bytes = static_cast<py::ssize_t>(image.pixels.size() * sizeof(Pixel));
  if (buffer.size * buffer.itemsize != bytes || PyBuffer_IsContiguous(buffer.view(), 'C') == 0)
    throw py::value_error("an image is not a dense array of the expected type");
  if (bytes > 0) std::memcpy(image.pixels.data(), buffer.ptr, bytes);
  return image;
}

template <class Pixel>
py::object from_image(const Image<Pixel>& image) {
  if (image.empty()) return py::none();
  return py::make_tuple(
      py::bytearray(reinterpret_cast<const char*>(image.pixels.data()), image.pixels.size() * sizeof(Pixel)),
      image.height, image.width);
}

}  // namespace

Rig to_rig(const py::dict& fields) {
  const ColourCamera depth = to_camera(fields["camera"]);
  if (!fields["right_camera"].is_none()) {
    ColourCamera right = to_camera(fields["right_camera"]);
    right.colour_from_depth = fields["right_from_left"].cast<Matrix4>();
    return {.colours = {depth, right}};
  }
  Rig rig{depth.camera, depth.lens, fields["depth_scale"].cast<double>()};
  if (!fields["colour_camera"].is_none())
    rig.colours.emplace_back(to_camera(fields["colour_camera"])).colour_from_depth =
        fields["colour_from_depth"].cast<Matrix4>();
  return rig;
}

py::dict from_rig(const Rig& rig) {
  py::dict fields;
  fields["camera"] = from_camera(rig.depth, rig.depth_lens);
  fields["depth_scale"] = rig.depth_scale;
  if (rig.colours.empty()) return fields;
  fields["colour_camera"] = from_camera(rig.colours.front().camera, rig.colours.front().lens);
  fields["colour_from_depth"] = rig.colours.front().colour_from_depth;
  return fields;
}

RecordedFrame to_frame(const py::dict& fields) {
  RecordedFrame frame{.time = fields["time"].cast<double>(),
                      .depth = to_image<float>(fields["depth"]),
                      .colour = to_image<Rgb>(fields["colour"]),
                      .second_colour = to_image<Rgb>(fields["right"]),
                      .depth_time = fields["depth_time"].cast<std::optional<double>>(),
                      .confidence = to_image<uint8_t>(fields["confidence"]),
                      .mask = to_image<uint8_t>(fields["mask"]),
                      .device_pose = fields["device_pose"].cast<std::optional<Matrix4>>(),
                      .gravity = fields["gravity"].cast<std::optional<std::array<double, 3>>>()};
  if (!fields["camera"].is_none()) frame.depth_camera = to_camera(fields["camera"]).camera;
  return frame;
}

py::dict from_frame(const RecordedFrame& frame) {
  py::dict fields;
  fields["time"] = frame.time;
  fields["depth"] = from_image(frame.depth);
  fields["colour"] = from_image(frame.colour);
  fields["confidence"] = from_image(frame.confidence);
  fields["mask"] = from_image(frame.mask);
  fields["depth_time"] = frame.depth_time;
  fields["device_pose"] = frame.device_pose;
  fields["gravity"] = frame.gravity;
  fields["camera"] = frame.depth_camera ? std::optional(from_camera(*frame.depth_camera)) : std::nullopt;
  return fields;
}

Recording to_recording(const py::dict& rig, const py::function& open, size_t frames, bool repeatable) {
  const auto open_stream = [open = py::handle(open)]() -> FrameStream {
    const py::gil_scoped_acquire gil;
    const std::shared_ptr<py::object> iterator(new py::object(open()), [](const py::object* held) {
      const py::gil_scoped_acquire to_release;
      delete held;
    });
    return [iterator]() -> PendingFrame {
      const py::gil_scoped_acquire to_advance;
      const py::object fields = py::module_::import("builtins").attr("next")(*iterator, py::none());
      if (fields.is_none()) return {};
      // Copied now, as a camera's driver may write the next frame into the same array.
      return [frame = to_frame(fields)]() mutable { return std::move(frame); };
    };
  };
  return {to_rig(rig), open_stream, frames, repeatable};
}

}  // namespace reconstruct::python
