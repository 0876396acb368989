#include "pipeline/inputs/dataset_digest.h"

#include <sys/stat.h>

#include "core/error.h"
#include "core/parallel.h"
#include "io/byte_reader.h"
#include "io/results/trajectory_file.h"
#include "pipeline/stored/stored.h"
#include "sensor/lens.h"

namespace reconstruct {
namespace {

std::string status_of(const fs::path& file) {
  struct stat status {};
  stat(file.c_str(), &status);
  return fmt::format("{} {} {}.{} {}.{}", status.st_ino, status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

std::string content_of(const fs::path& file) {
  try {
    return hash_file(file);
  } catch (const InputError&) {
    return "unreadable";
  }
}

std::string text_of(const Camera& camera) {
  return fmt::format(" {},{},{},{}", camera.fx, camera.fy, camera.cx, camera.cy);
}

/// The part of the digest that all frames share: whatever of the rig the options cannot express, and the
/// content of the containers.
std::string shared_part(const Dataset& dataset, std::string (*identify)(const fs::path&)) {
  std::string text = dataset.containers.streams;
  for (const fs::path& file : dataset.containers.files) text += identify(file);
  if (fits_options(dataset)) return text;
  text += text_of(dataset.rig.depth) + describe(dataset.rig.depth_lens);
  for (const auto& [camera, lens, colour_from_depth] :
       (dataset.stereo ? *dataset.stereo : dataset.rig).colours)
    text += text_of(camera) + describe(lens) + quaternion_row(to_pose(colour_from_depth));
  return text;
}

std::string digest_by(const Dataset& dataset, std::string (*identify)(const fs::path&)) {
  std::string text = shared_part(dataset, identify);
  for (const std::string& line : parallel_map(dataset.frames.size(), [&](size_t i) {
         const FrameFiles& frame = dataset.frames[i];
         std::string own = fmt::format("{} {} {}", frame.time, identify(frame.colour), identify(frame.depth));
         for (const fs::path& file : {frame.confidence, frame.mask})
           own += file.empty() ? "" : ' ' + identify(file);
         if (frame.camera) own += text_of(*frame.camera);
         if (frame.device_pose) own += ' ' + quaternion_row(*frame.device_pose);
         if (frame.decode_colour && frame.colour.empty()) own += " without colour";
         return own + '\n';
       })) {
    text += line;
  }
  return hash_bytes(text);
}

}  // namespace

bool fits_options(const Dataset& dataset) {
  const Lens& lens = dataset.rig.depth_lens;
  const auto is_beside_depth = [&](const ColourCamera& colour) {
    return colour.lens.model == lens.model && colour.lens.coefficients == lens.coefficients &&
           colour.colour_from_depth == kIdentity;
  };
  return !dataset.stereo && lens.model == Lens::Model::kRational &&
         std::all_of(dataset.rig.colours.begin(), dataset.rig.colours.end(), is_beside_depth) &&
         std::none_of(dataset.frames.begin(), dataset.frames.end(),
                      [](const FrameFiles& frame) { return frame.camera.has_value(); });
}

std::string dataset_digest(const Dataset& dataset, const fs::path& workspace, int recording) {
  const fs::path note = workspace / "stages" / (name_for("dataset", recording) + ".txt");
  const std::string status = digest_by(dataset, status_of);
  const auto note_for = [&](const std::string& digest) {
    return fmt::format("{} {}\n", digest, hash_bytes(digest + status));
  };
  if (fs::is_regular_file(note)) {
    const std::string noted = read_file(note);
    if (std::string digest = noted.substr(0, noted.find(' ')); noted == note_for(digest)) return digest;
  }
  std::string digest = digest_by(dataset, content_of);
  write_file(note, note_for(digest));
  return digest;
}

std::string imu_digest(const Imu& imu) {
  std::string text = imu.camera_from_imu ? quaternion_row(to_pose(*imu.camera_from_imu)) : "";
  if (imu.gyroscope_bias_is_removed) text += " without bias";
  for (const std::vector<ImuSample>* samples : {&imu.gyroscope, &imu.accelerometer})
    text += hash_bytes(bytes_of(samples->data(), samples->size()));
  return hash_bytes(text);
}

}  // namespace reconstruct
