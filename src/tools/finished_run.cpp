#include "tools/finished_run.h"

#include <sstream>

#include "core/error.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "io/images/codecs.h"
#include "io/results/glb.h"
#include "workspace/workspace.h"

namespace reconstruct {

FinishedRun::FinishedRun(fs::path root) : root_(std::move(root)), results_(stage_folder(root_, "export")) {
  const std::optional<Manifest> manifest = read_manifest(results_.folder() / kManifest);
  if (!manifest) reject_file(root_, "is not the output folder of a finished run");
  if (manifest->key.format > kWorkspaceFormat)
    reject_file(root_, "was made by a newer version of this program");
  for (const auto& [name, hash] : manifest->files) {
    const fs::path file = results_.folder() / name;
    if (!fs::is_regular_file(file) || hash_file(file) != hash)
      reject_file(file, "is missing or altered; repeat the run's command, which makes it again");
  }
  inputs_ = manifest->key.inputs;
  if (fs::exists(root_ / "summary.json"))
    summary_ = Json::parse(read_file(root_ / "summary.json"), nullptr, false);
}

fs::path FinishedRun::model_file() const {
  if (!results_.has(files::kModel))
    reject_file(root_,
                "has no model.glb, as an older release made it; repeat its command with --only export");
  return results_.folder() / files::kModel;
}

Pose FinishedRun::model_from_world() const {
  return read_record<TexturePlan>(model_file().replace_filename(files::kTexturePlan))
      .upright.model_from_world;
}

std::vector<ModelPiece> FinishedRun::model(WithColour colour) const {
  std::vector<ModelPiece> pieces;
  for (const PackedPiece& packed : read_glb(model_file())) {
    Image<Rgb>& texture = pieces.emplace_back(packed).texture;
    if (packed.jpeg.empty() || colour == WithColour::kNo) continue;
    const cv::Mat pixels = decode_jpeg(packed.jpeg);
    texture = {pixels.cols, pixels.rows};
    pixels.copyTo(as_mat(texture));
  }
  return pieces;
}

int FinishedRun::recordings() const {
  int count = 1;
  while (inputs_.contains(name_for("preprocess", count))) ++count;
  return count;
}

Stored FinishedRun::stages() const {
  for (const auto& [stage, digest] : inputs_) {
    const fs::path folder = stage_folder(root_, stage);
    if (fs::exists(folder) && read_manifest(folder / kManifest).value_or(Manifest()).digest() != digest)
      reject_file(root_, "its last run stopped early, and the model is of an older one; let the run finish");
  }
  return Stored(root_, recordings());
}

Frames FinishedRun::frames(const Stored& stages, int recording) const {
  return inputs_.contains("odometry") ? stages.corrected_frames(recording)
                                      : stages.frames().recording(recording);
}

Frames FinishedRun::frames(const Stored& stages) const {
  return Frames::joined(map_in_turn(recordings(), [&](int i) { return frames(stages, i); }));
}

std::vector<double> FinishedRun::pose_sigmas(const StageFiles& results, const Frames& frames) {
  if (!results.has(files::kUncertainty)) return {};
  std::vector<double> times;
  std::vector<double> stated;
  std::istringstream rows(results.read(files::kUncertainty));
  for (std::string row; std::getline(rows, row);) {
    double time = 0;
    if (Eigen::Vector3d sigma; std::istringstream(row) >> time >> sigma.x() >> sigma.y() >> sigma.z()) {
      times.push_back(time);
      stated.push_back(sigma.norm() / std::sqrt(3));
    }
  }
  // The file has the first recording alone. Other frames get its middle value.
  std::vector<double> sigmas(frames.count(), median(stated));
  for (size_t frame = 0; const int row : match_times(frames.recording(0).timeline.stamps(), times)) {
    if (row >= 0) sigmas[frame] = stated[row];
    ++frame;
  }
  return sigmas;
}

std::string FinishedRun::doubt() const {
  if (!summary_.contains("doubts") || summary_["doubts"].empty()) return "";
  return fmt::format("the scan's verdict is {}: {}", summary_.value("verdict", ""),
                     summary_["doubts"][0].value("cause", ""));
}

}  // namespace reconstruct
