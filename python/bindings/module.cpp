// The private module reconstruct._core. _core.pyi has its types.
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <mutex>

#include "api/request.h"
#include "api/silent_run.h"
#include "frames.h"
#include "io/results/trajectory_file.h"
#include "maps.h"
#include "pipeline/inputs/settings.h"

namespace reconstruct::python {
namespace {

/// A run that one thread does, while another asks how far it is, or stops it.
class Run {
 public:
  using State = std::tuple<std::string, std::string, size_t, size_t>;

  explicit Run(RunRequest request) : request_(std::move(request)) {}

  void perform(const Recording* frames) {
    const auto note = [this](const ProgressUpdate& update) {
      const std::lock_guard lock(mutex_);
      state_ = {std::string(update.stage), std::string(update.task), update.done, update.total};
    };
    const py::gil_scoped_release unlocked;
    run_silently(request_, {note, stop_.get_token()}, frames);
  }

  State state() {
    const std::lock_guard lock(mutex_);
    return state_;
  }

  void stop() { stop_.request_stop(); }

 private:
  RunRequest request_;
  std::stop_source stop_;
  std::mutex mutex_;
  State state_;
};

/// One pass over the frames of a dataset.
struct Reader {
  std::shared_ptr<const Dataset> dataset;
  FrameStream stream = recording_of(*dataset).open();

  py::object next() const {
    std::optional<RecordedFrame> frame;
    {
      const py::gil_scoped_release unlocked;
      if (const PendingFrame pending = stream()) frame = pending();
    }
    return frame ? py::object(from_frame(*frame)) : py::none();
  }
};

/// File names in a message need not be UTF-8.
py::object text_of(const std::string& bytes) { return py::bytes(bytes).attr("decode")("utf-8", "replace"); }

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature.
void raise_ours(std::exception_ptr thrown) {
  const auto raise = [](const char* type, const std::exception& error) {
    PyErr_SetObject(py::module_::import("reconstruct.errors").attr(type).ptr(), text_of(error.what()).ptr());
  };
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const ReconstructionError& error) {
    raise("ReconstructionError", error);
  }
}

void bind_runs(py::module_& module) {
  py::class_<Options>(module, "Options")
      .def(py::init<>())
      .def("set", &Options::set)
      .def("load", &Options::load)
      .def("load_preset", &Options::load_preset);
  py::class_<Run>(module, "Run")
      .def(py::init([](const std::vector<fs::path>& datasets, const fs::path& output, const Options& options,
                       const std::optional<fs::path>& poses, const std::string& backend, int threads,
                       double memory, bool online) {
        RunRequest request{.output = output,
                           .options = options,
                           .poses = poses.value_or(""),
                           .backend = backend,
                           .threads = threads,
                           .memory = memory,
                           .online = online};
        if (!datasets.empty()) {
          request.dataset = datasets.front();
          request.further_datasets.assign(datasets.begin() + 1, datasets.end());
        }
        return std::make_unique<Run>(request);
      }))
      .def("on_files", [](Run& run) { run.perform(nullptr); })
      .def("on_frames",
           [](Run& run, const py::dict& rig, const py::function& open, size_t frames, bool repeatable) {
             const Recording recording = to_recording(rig, open, frames, repeatable);
             run.perform(&recording);
           })
      .def("state", &Run::state)
      .def("stop", &Run::stop);
}

void bind_files(py::module_& module) {
  py::class_<Reader>(module, "Reader").def("next", &Reader::next);
  py::class_<Dataset, std::shared_ptr<Dataset>>(module, "Dataset")
      .def(py::init([](const fs::path& path, const Options& options) {
        const py::gil_scoped_release unlocked;
        return std::make_shared<Dataset>(open_dataset(path, options));
      }))
      .def("count", [](const Dataset& dataset) { return dataset.frames.size(); })
      .def("rig", [](const Dataset& dataset) { return from_rig(dataset.rig); })
      .def("warnings",
           [](const Dataset& dataset) {
             py::list warnings;
             for (const std::string& warning : dataset.warnings) warnings.append(text_of(warning));
             return warnings;
           })
      .def("read", [](const std::shared_ptr<Dataset>& dataset) { return Reader{dataset}; });
  module.def("is_mapper_output", &is_mapper_output);
  module.def("read_trajectory", [](const fs::path& file) {
    std::vector<std::pair<double, Matrix4>> rows;
    for (const auto& [time, pose] : read_tum_trajectory(file)) rows.emplace_back(time, to_matrix(pose));
    return rows;
  });
}

}  // namespace
}  // namespace reconstruct::python

PYBIND11_MODULE(_core, module) {
  pybind11::register_local_exception_translator(reconstruct::python::raise_ours);
  module.attr("VERSION") = RECONSTRUCT_VERSION;
  reconstruct::python::bind_runs(module);
  reconstruct::python::bind_files(module);
  reconstruct::python::bind_maps(module);
}
