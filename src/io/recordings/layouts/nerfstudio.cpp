// nerfstudio: transforms.json, which lists each frame's images and pose.
#include "core/error.h"
#include "io/recordings/layouts/layouts.h"
#include "io/recordings/listing/frame_numbers.h"

namespace reconstruct {
namespace {

fs::path transforms_file(const fs::path& path) {
  return lower_case(path.filename()) == "transforms.json" ? path : find_entry(path, {"transforms.json"});
}

bool is_nerfstudio(const fs::path& path) {
  const fs::path file = transforms_file(path);
  return file_starts_with(file, "") &&
         (file == path || contains_any(read_text(file), {"depth_file_path", "depth_path"}));
}

/// A frame's own keys replace those at the top. Pixel centres lie at halves there.
Camera nerfstudio_camera(const Document& root, const Document& frame) {
  const auto value = [&](std::string_view key) { return (frame.find(key) ? frame : root).at(key).number(); };
  return with_size(pinhole(value("fl_x"), value("fl_y"), value("cx") - 0.5, value("cy") - 0.5),
                   image_side(value("w")), image_side(value("h")));
}

/// k1, k2, k3, k4, p1 and p2, which may each have a key, or share one.
std::vector<double> nerfstudio_terms(const Document& root, const Document& frame) {
  for (const Document* object : {&frame, &root}) {
    if (const std::optional<Document> list = object->find("distortion_params");
        list && !list->numbers().empty())
      return list->numbers(6);
  }
  std::vector<double> terms;
  for (const char* key : {"k1", "k2", "k3", "k4", "p1", "p2"}) {
    const std::optional<Document> term = frame.find(key) ? frame.find(key) : root.find(key);
    terms.push_back(term ? term->number() : 0);
  }
  return terms;
}

/// Its k4 is that of r⁸, and not the first of OpenCV's divisor.
Lens nerfstudio_lens(const Document& root, const std::vector<double>& k, const Camera& camera) {
  const std::optional<Document> model = root.find("camera_model");
  const std::string name = model ? lower_case(model->text()) : "";
  if (contains_any(name, {"equirect", "omni", "vr180", "ortho", "624"}))
    model->reject_value("is a model that is not supported");
  const bool is_fisheye = contains_any(name, {"fisheye"});
  if (is_fisheye) return fisheye_lens(std::span(k).first(4));
  return polynomial_lens({k[0], k[1], k[2], k[3]}, k[4], k[5], camera);
}

void read_nerfstudio_lens(const Document& root, const std::vector<Document>& listed, Dataset& dataset) {
  const std::vector<double> terms = nerfstudio_terms(root, listed.front());
  dataset.rig.depth_lens = nerfstudio_lens(root, terms, dataset.rig.depth);
  if (std::ranges::any_of(listed,
                          [&](const Document& frame) { return nerfstudio_terms(root, frame) != terms; }))
    dataset.warnings.emplace_back(
        "the frames state different lenses, and that of the first is taken for all");
}

void read_nerfstudio(const fs::path& path, const DatasetOptions& /*options*/, Dataset& dataset) {
  const fs::path file = transforms_file(path);
  const Document root = Document::read(file);
  const auto file_at = [&](const Document& frame, std::string_view key) -> fs::path {
    if (!frame.find(key)) return {};
    std::string name = frame.at(key).text();
    std::replace(name.begin(), name.end(), '\\', '/');
    const fs::path inner = fs::path(name).lexically_normal();
    if (!dataset.containers.unpacked.empty() && (inner.is_absolute() || name.find("..") != std::string::npos))
      frame.at(key).reject_value("leads outside the archive");
    return file.parent_path() / (inner.has_extension() ? inner : fs::path(inner) += ".png");
  };
  const std::vector<Document> listed = root.at("frames").items();
  std::vector<std::string> names;
  for (const Document& frame : listed) {
    FrameFiles files{.colour = file_at(frame, "file_path"),
                     .depth = file_at(frame, frame.find("depth_path") ? "depth_path" : "depth_file_path"),
                     .mask = file_at(frame, "mask_path"),
                     .camera = nerfstudio_camera(root, frame)};
    if (files.depth.empty()) continue;
    if (const std::optional<Document> matrix = frame.find("transform_matrix")) {
      std::vector<double> values = matrix->numbers();
      if (values.size() == 12) values.insert(values.end(), {0, 0, 0, 1});
      if (const auto pose = values.size() == 16 ? pose_from_matrix(values) : std::nullopt)
        files.device_pose = from_opengl_camera(*pose);
    }
    names.push_back((files.colour.empty() ? files.depth : files.colour).filename());
    dataset.frames.push_back(std::move(files));
  }
  if (dataset.frames.empty()) reject_file(file, "no frame has a 'depth_file_path'");
  if (dataset.frames.size() < listed.size())
    dataset.warnings.push_back(
        fmt::format("{} frames have no depth and are left out", listed.size() - dataset.frames.size()));

  std::vector<FrameFiles> by_name = dataset.frames;
  const std::vector<std::optional<double>> numbers = frame_numbers(names);
  for (size_t i = 0; i < numbers.size(); ++i) {
    by_name[i].time = numbers[i].value_or(0);
    dataset.frames[i].time = i;
  }
  if (by_name = in_time_order(std::move(by_name)); by_name.size() == numbers.size())
    dataset.frames = std::move(by_name);
  use_frame_cameras(dataset, file);
  read_nerfstudio_lens(root, listed, dataset);
  const std::optional<Document> unit = root.find("depth_unit_scale_factor")
                                           ? root.find("depth_unit_scale_factor")
                                           : root.find("integer_depth_scale");
  if (unit && unit->number() > 0)
    return set_depth_scale(dataset, 1 / unit->number(), ScaleEvidence::kStated, file);
  set_depth_scale(dataset, 1000, ScaleEvidence::kConvention);
}

}  // namespace

const Layout kNerfstudioLayout{"nerfstudio", is_nerfstudio, read_nerfstudio};

}  // namespace reconstruct
