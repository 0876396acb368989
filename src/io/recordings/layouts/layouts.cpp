#include "io/recordings/layouts/layouts.h"

#include "core/error.h"

namespace reconstruct {
namespace {

/// The more specific first.
constexpr std::array kLayouts{&kRosBagLayout,     &kAzureKinectLayout, &kSensLayout,       &kRecord3dLayout,
                              &kScannerAppLayout, &kPolycamLayout,     &kNerfstudioLayout, &kStrayLayout,
                              &kIclRawLayout,     &kIclLayout,         &kEth3dLayout,      &kScanNetLayout,
                              &kReplicaLayout,    &kSevenScenesLayout, &kTumLayout,        &kOpen3dLayout,
                              &kPlainLayout,      &kStereoLayout};

void list_recordings(const fs::path& folder, int levels, std::vector<fs::path>& found) {
  for (const fs::path& entry : entries_of(folder)) {
    std::error_code error;
    if (is_image_name(entry)) continue;
    if (detect_layout(entry) != nullptr) {
      found.push_back(entry);
    } else if (levels > 1 && fs::is_directory(entry, error)) {
      list_recordings(entry, levels - 1, found);
    }
  }
}

}  // namespace

const Layout* detect_layout(const fs::path& path) {
  for (const Layout* layout : kLayouts) {
    if (layout->matches(path)) return layout;
  }
  return nullptr;
}

fs::path only_recording_in(const fs::path& folder, const Dataset& dataset) {
  const std::vector<fs::path> entries = entries_of(folder);
  std::error_code error;
  if (entries.size() == 1 &&
      (fs::is_directory(fs::symlink_status(entries.front(), error)) || is_archive(entries.front())))
    return entries.front();
  std::vector<fs::path> found;
  list_recordings(folder, 2, found);
  if (found.size() < 2) return found.empty() ? fs::path() : found.front();
  std::string list;
  for (const fs::path& path : found)
    list +=
        fmt::format("\n  {} ({})",
                    (dataset.containers.unpacked.empty() ? path : path.lexically_relative(folder)).string(),
                    detect_layout(path)->name);
  reject_file(dataset.folder, "is not one sequence, but holds these; {}give one of them:{}",
              dataset.containers.unpacked.empty() ? "" : "unpack it and ", list);
}

void reject_unknown_layout(const fs::path& path) {
  std::string names;
  for (const Layout* layout : kLayouts) names += fmt::format("{}; ", layout->name);
  reject_file(path,
              "unknown layout: no depth images were found. Known layouts: {}and any folder of numbered "
              "16-bit or float images",
              names);
}

fs::path unpack_for(const fs::path& archive, Dataset& dataset) {
  fs::path folder = dataset.containers.unpacked.emplace_back().path() / archive.filename();
  for (std::string& warning : unpack(archive, folder)) dataset.warnings.push_back(std::move(warning));
  return folder;
}

std::string cut_short_warning(const fs::path& file, const Dataset& dataset) {
  return fmt::format("{} is cut short, as after a crash; the {} frames that were found are used",
                     file.string(), dataset.frames.size());
}

Pose from_opengl_camera(const Pose& world_from_camera) {
  Pose pose = world_from_camera;
  pose.linear().rightCols<2>() *= -1;
  return pose;
}

void describe_frames(const StampedFiles& descriptions, void (*describe)(const Document&, FrameFiles&),
                     Dataset& dataset) {
  const std::vector<int> partners = match_times(times_of(dataset.frames), times_of(descriptions));
  std::vector<FrameFiles> described;
  std::string first_problem;
  for (size_t i = 0; i < partners.size(); ++i) {
    try {
      if (partners[i] < 0) reject_file(dataset.frames[i].depth, "has no JSON file");
      describe(Document::read(descriptions[partners[i]].path), dataset.frames[i]);
      described.push_back(std::move(dataset.frames[i]));
    } catch (const InputError& error) {
      if (first_problem.empty()) first_problem = error.what();
    }
  }
  if (described.empty() && !first_problem.empty()) reject("{}", first_problem);
  if (!first_problem.empty())
    dataset.warnings.push_back(fmt::format("{} of {} frames are left out. The first: {}",
                                           partners.size() - described.size(), partners.size(),
                                           first_problem));
  dataset.frames = in_time_order(std::move(described));
}

void use_frame_cameras(Dataset& dataset, const std::string& source) {
  std::vector<Camera> cameras;
  for (const FrameFiles& frame : dataset.frames) {
    if (frame.camera) cameras.push_back(*frame.camera);
  }
  if (cameras.empty()) return;
  std::stable_sort(cameras.begin(), cameras.end(),
                   [](const Camera& a, const Camera& b) { return a.fx < b.fx; });
  set_camera(dataset, cameras[cameras.size() / 2], source);
  dataset.camera_origin.is_for_colour = true;
}

}  // namespace reconstruct
