#include "maps.h"

#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "frames.h"
#include "io/results/ply.h"
#include "pipeline/stored/semantic_file.h"
#include "reconstruct/mapper.h"

namespace reconstruct::python {
namespace {

template <class Work>
auto without_gil(const Work& work) {
  const py::gil_scoped_release unlocked;
  return work();
}

/// From three floats each.
Points points_in(const std::string& bytes) {
  Points points(bytes.size() / sizeof(Eigen::Vector3f));
  if (!points.empty())
    std::memcpy(points.front().data(), bytes.data(), points.size() * sizeof(Eigen::Vector3f));
  return points;
}

template <class Values>
py::bytearray as_bytes(const Values& values) {
  const std::string_view bytes = bytes_of(values.data(), values.size());
  return {bytes.data(), bytes.size()};
}

void bind_mapper(py::module_& module) {
  py::class_<Mapper>(module, "Mapper")
      .def(py::init([](const py::dict& rig, const Options& options, const std::optional<fs::path>& output,
                       int threads, double memory) {
        return std::make_unique<Mapper>(to_rig(rig), options, output.value_or(""),
                                        MapperLimits{threads, memory});
      }))
      .def("add",
           [](Mapper& mapper, const py::dict& fields) {
             RecordedFrame frame = to_frame(fields);
             const std::optional<LivePose> pose = without_gil([&] { return mapper.add(std::move(frame)); });
             return pose ? std::optional(std::pair(pose->world_from_camera, pose->segment)) : std::nullopt;
           })
      .def("poses",
           [](const Mapper& mapper) {
             std::vector<std::pair<double, Matrix4>> rows;
             for (const CameraPose& pose : without_gil([&] { return mapper.poses(); }))
               rows.emplace_back(pose.time, pose.world_from_camera);
             return rows;
           })
      .def("surfels",
           [](const Mapper& mapper) {
             return py::bytes(without_gil([&] { return encode_surfels(mapper.surfels()); }));
           })
      .def("finish", &Mapper::finish, py::call_guard<py::gil_scoped_release>());
}

void bind_semantic_map(py::module_& module) {
  py::class_<SemanticMap>(module, "SemanticMap")
      .def(py::init(&read_semantic_map))
      .def_readonly("classes", &SemanticMap::classes)
      .def("probabilities",
           [](const SemanticMap& map, const std::string& points) {
             return as_bytes(without_gil([&] { return map.probabilities_at(points_in(points)); }));
           })
      .def("labels", [](const SemanticMap& map, const std::string& points) {
        return as_bytes(without_gil([&] { return map.labels_at(points_in(points)); }));
      });
}

}  // namespace

void bind_maps(py::module_& module) {
  bind_mapper(module);
  bind_semantic_map(module);
}

}  // namespace reconstruct::python
