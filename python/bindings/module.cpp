// The private module reconstruct._core. _core.pyi has its types.
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <mutex>

#include "api/request.h"
#include "api/silent_run.h"
#include "core/job.h"
#include "core/parallel.h"
#include "frames.h"
#include "io/results/trajectory_file.h"
#include "maps.h"
#include "pipeline/inputs/settings.h"
#include "tools/export/formats.h"
#include "tools/localize.h"

namespace reconstruct::python {
namespace {

/// A run that one thread does, while another asks how far it is, or stops it.
class Run {
 public:
  using State = std::tuple<std::string, std::string, size_t, size_t>;

  explicit Run(RunRequest request) : request_(std::move(request)) {}

  void perform(const Recording* frames) {
    const py::gil_scoped_release unlocked;
    run_silently(request_, control(), frames);
  }

  /// Does other work in the same way, and returns its warnings.
  Words perform_task(const std::function<void()>& task) {
    constexpr std::string_view kWarning = "warning: ";
    Words warnings;
    Job job(control(), Job::Console::kSilent);
    job.log_copy = [&](const std::string& message) {
      const std::lock_guard lock(mutex_);
      if (message.starts_with(kWarning)) warnings.push_back(message.substr(kWarning.size()));
    };
    const py::gil_scoped_release unlocked;
    const Job::Scope scope(&job);
    with_threads(request_.threads, task);
    return warnings;
  }

  const RunRequest& request() const { return request_; }

  State state() {
    const std::lock_guard lock(mutex_);
    return state_;
  }

  void stop() { stop_.request_stop(); }

 private:
  Control control() {
    const auto note = [this](const ProgressUpdate& update) {
      const std::lock_guard lock(mutex_);
      state_ = {std::string(update.stage), std::string(update.task), update.done, update.total};
    };
    return {note, stop_.get_token()};
  }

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

py::list texts_of(const Words& words) {
  py::list texts;
  for (const std::string& word : words) texts.append(text_of(word));
  return texts;
}

std::vector<std::pair<double, Matrix4>> timed_matrices(const Trajectory& trajectory) {
  std::vector<std::pair<double, Matrix4>> rows;
  for (const auto& [time, pose] : trajectory) rows.emplace_back(time, to_matrix(pose));
  return rows;
}

/// The request's output is the finished run, and its datasets are where that run's recordings are now.
py::list export_from(Run& run, const std::string& format, const fs::path& folder, const Numbers& crop,
                     std::optional<double> cell, const Numbers& band, bool top_view) {
  const RunRequest& request = run.request();
  const std::vector<fs::path> datasets =
      request.dataset.empty() ? std::vector<fs::path>() : paths_in(request);
  return texts_of(run.perform_task([&] {
    export_run({request.output, format, folder, datasets, crop, cell, band, top_view});
  }));
}

/// The request's output is the finished run, and its dataset is looked for in that.
py::tuple localize_in(Run& run) {
  const RunRequest& request = run.request();
  Trajectory placed;
  const Words warnings = run.perform_task(
      [&] { placed = localize(request.output, request.dataset, request.options, memory_of(request)); });
  return py::make_tuple(timed_matrices(placed), texts_of(warnings));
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
      .def("export", export_from)
      .def("localize", localize_in)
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
      .def("warnings", [](const Dataset& dataset) { return texts_of(dataset.warnings); })
      .def("read", [](const std::shared_ptr<Dataset>& dataset) { return Reader{dataset}; });
  module.def("is_mapper_output", &is_mapper_output);
  module.def("read_trajectory",
             [](const fs::path& file) { return timed_matrices(read_tum_trajectory(file)); });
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
