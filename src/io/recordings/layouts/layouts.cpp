#include "io/recordings/layouts/layouts.h"

#include <fmt/format.h>

#include <map>

#include "core/error.h"
#include "io/containers/archive.h"
#include "io/recordings/listing/frame_numbers.h"

namespace reconstruct {
namespace {

/// The more specific first.
constexpr std::array kLayouts{&kRosBagLayout,      &kAzureKinectLayout, &kSensLayout,       &kRecord3dLayout,
                              &kScannerAppLayout,  &kPolycamLayout,     &kNerfstudioLayout, &kStrayLayout,
                              &kArkitScenesLayout, &kBopLayout,         &kTartanAirLayout,  &kInfinitamLayout,
                              &kIclRawLayout,      &kIclLayout,         &kEth3dLayout,      &kScanNetLayout,
                              &kReplicaLayout,     &kSevenScenesLayout, &kTumLayout,        &kOpen3dLayout,
                              &kPlainLayout,       &kStereoLayout};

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

void reject_unknown_layout(const fs::path& place, const std::vector<ImageSeries>& series,
                           const Dataset& dataset) {
  constexpr size_t kMostNamed = 8;
  if (std::error_code error; !fs::is_directory(place, error))
    reject_file(dataset.folder, "unknown layout: {}",
                fs::file_size(place, error) == 0 ? "the file is empty"
                                                 : "the file is no bag, archive, Matroska video or .sens "
                                                   "file; of a folder of images, give the folder");
  Words found;
  for (const auto& [label, content, files] : series) {
    const char* kind = content == ImageSeries::Content::kColour ? "colour"
                       : content == ImageSeries::Content::kGrey ? "8-bit grey"
                                                                : "depth-like";
    found.push_back(fmt::format("{} {} image(s) as {}", files.size(), kind, label));
  }
  std::map<std::string, size_t> others;
  for (const fs::path& entry : entries_of(place)) {
    std::error_code error;
    ++others[name_pattern(entry.filename().string()) + (fs::is_directory(entry, error) ? "/" : "")];
  }
  for (const auto& [name, count] : others) {
    const auto is_named = [&, &name = name](const ImageSeries& one) {
      return lower_case(one.label).starts_with(lower_case(name));
    };
    if (std::ranges::none_of(series, is_named))
      found.push_back(count == 1 ? name : fmt::format("{} of {}", count, name));
  }
  if (found.size() > kMostNamed) {
    found[kMostNamed] = fmt::format("and {} more", found.size() - kMostNamed);
    found.resize(kMostNamed + 1);
  }
  reject_file(dataset.folder,
              "unknown layout: no depth images were found, which are numbered files of 16 bits or of floats. "
              "It holds {}",
              found.empty() ? "nothing" : fmt::format("{}", fmt::join(found, "; ")));
}

fs::path unpack_for(const fs::path& archive, Dataset& dataset) {
  fs::path folder = dataset.containers.unpacked.emplace_back().path() / archive.filename();
  const auto [files, left_out, damage] = unpack(archive, folder);
  if (!damage.empty())
    dataset.losses.push_back(fmt::format("{} is cut short or damaged ({}); its {} whole files are used",
                                         archive.string(), damage, files));
  if (left_out > 0)
    dataset.warnings.push_back(fmt::format("{} entries of {} are links or lead outside it, and are left out",
                                           left_out, archive.string()));
  return folder;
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
  dataset.frames = one_per_time(std::move(described));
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
