#include "tools/export/keyframes.h"

#include <map>
#include <opencv2/imgproc.hpp>

#include "core/error.h"
#include "core/log.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/progress.h"
#include "io/images/codecs.h"
#include "io/images/image_file.h"
#include "io/results/ply.h"
#include "pipeline/frames/photographs.h"
#include "pipeline/inputs/dataset_digest.h"
#include "pipeline/inputs/settings.h"
#include "pipeline/stored/stored.h"
#include "workspace/manifest.h"
#include "workspace/workspace.h"

namespace reconstruct {
namespace {

Manifest manifest_of(const ExportRequest& request, const std::string& stage) {
  return read_manifest(stage_folder(request.workspace, stage) / kManifest).value_or(Manifest());
}

Dataset reopen_dataset(const ExportRequest& request, const Options& options, int recording) {
  const fs::path& path = request.datasets[recording];
  if (!fs::exists(path)) reject_file(path, "the run's recording is not there; give its place with --dataset");
  Dataset dataset = open_dataset(path, options);
  const std::string stage = name_for("preprocess", recording);
  Manifest preprocess = manifest_of(request, stage);
  if (preprocess.key.inputs[name_for("dataset", recording)] !=
      dataset_digest(dataset, request.workspace, recording))
    reject_file(path, "is not the recording that {} was made from, or has changed since",
                request.workspace.string());
  return dataset;
}

/// Chooses the sharpest, best lit photograph between each fused frame and the next. A stretch that is all
/// dark or blurred gives none.
std::vector<int> sharp_keyframes(const Frames& frames, const std::vector<FramePose>& poses,
                                 double min_motion) {
  constexpr float kMinTrust = 0.6F;
  // The first frame is preferred, so that the export has the same world when it is read back.
  constexpr float kFirstFrameBonus = 0.2F;
  const std::vector<int> members = frames_of_component(poses, 0);
  if (members.empty()) return {};
  const std::vector<int> fused = frames_worth_fusing(members, poses, frames, min_motion);
  std::map<ptrdiff_t, Shot> best;
  for (Shot shot : level_exposures(survey_frames(members, fused, poses, frames), poses)) {
    if (shot.trust < kMinTrust) continue;
    if (shot.frame == members.front()) shot.trust += kFirstFrameBonus;
    Shot& held =
        best.try_emplace(std::ranges::upper_bound(fused, shot.frame) - fused.begin(), shot).first->second;
    if (shot.trust > held.trust) held = shot;
  }
  std::vector<int> keyframes;
  keyframes.reserve(best.size());
  for (const auto& [stretch, shot] : best) keyframes.push_back(shot.frame);
  return keyframes;
}

/// Takes the sensor's errors out of a photograph, as if all that it shows lay at one depth.
void straighten(const PhotographRays& rays, float depth, Photograph& photograph) {
  const Camera& camera = photograph.camera;
  cv::Mat2f map(camera.height, camera.width);
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      const kernels::Vec3 point = depth * kernels::scalar::pixel_ray(camera, x, y);
      const Eigen::Vector2f ray = rays({point.x, point.y, point.z});
      map(y, x) = {camera.fx * ray.x() + camera.cx, camera.fy * ray.y() + camera.cy};
    }
  }
  cv::remap(as_mat(photograph.image).clone(), as_mat(photograph.image), map, {}, cv::INTER_CUBIC,
            cv::BORDER_REPLICATE);
}

/// Crops whole pixels, so the middle ends within a quarter of one from the principal point.
void centre_on_principal_point(Photograph& photograph) {
  const auto centred = [](float centre, int size) {
    const int twice = std::clamp<int>(std::lround(2 * centre), 0, 2 * (size - 1));
    const int first = std::max(twice - (size - 1), 0);
    return cv::Range(first, twice - first + 1);
  };
  Camera& camera = photograph.camera;
  const cv::Range columns = centred(camera.cx, camera.width);
  const cv::Range rows = centred(camera.cy, camera.height);
  photograph.image = to_colour(as_mat(photograph.image)(rows, columns).clone());
  camera = {columns.size(),        rows.size(), camera.fx, camera.fy, camera.cx - columns.start,
            camera.cy - rows.start};
}

/// Resamples depth into the photograph's view, at about the resolution at which it was measured.
Plane depth_beside(const Camera& photograph, const Plane& inverse_depth, const Camera& ideal) {
  const float scale = std::min(ideal.fx / photograph.fx, 1.0F);
  return depth_seen_by(
      resized(photograph, std::lround(scale * photograph.width), std::lround(scale * photograph.height)),
      inverse_depth, ideal);
}

/// Appends the views of one recording.
void add_views(const Dataset& dataset, const Interpretation& interpretation, int recording,
               const Frames& frames, const std::vector<FramePose>& poses, const Settings& settings,
               ExportFolder& folder, Framing framing, const DepthVisitor& visit,
               std::vector<ExportedView>& views) {
  constexpr int kQuality = 95;
  const std::vector<int> keyframes = sharp_keyframes(frames, poses, settings.model.min_motion());
  if (keyframes.empty()) return;
  const Recording read = interpreted(recording_of(dataset), interpretation);
  const Rectifier rectifier(read.rig, settings.preprocess);
  const PhotographUndistorter undistorter(read.rig, dataset.colour_size);
  const size_t first = views.size();
  views.resize(first + keyframes.size());
  Progress progress("photographs", keyframes.size());
  revisit_frames(read, frames, keyframes, [&](size_t i, RecordedFrame frame) {
    if (frame.colour.empty())
      reject_file(dataset.folder, "the frame at time {} can no longer be read", frames.stamp(keyframes[i]));
    const bool is_corrected = static_cast<bool>(frames.photograph_rays);
    const Frame working = frames.load(keyframes[i], WithColour::kNo);
    const bool from_working = is_corrected || !working.unseen.empty();
    const Plane depth = from_working ? working.inverse_depth : rectifier.ideal_depth(frame);
    Photograph photograph = undistorter(std::move(frame));
    if (is_corrected)
      straighten(frames.photograph_rays(keyframes[i]), frames.depth_near(keyframes[i]), photograph);
    std::string stem = name_for(fmt::format("{:013.6f}", frames.stamp(keyframes[i])), recording);
    if (framing == Framing::kForSplatting) {
      centre_on_principal_point(photograph);
      std::ranges::replace(stem, '.', '_');
    }
    ExportedView& view = views[first + i];
    view = {stem, photograph.camera, poses[keyframes[i]].world_from_camera};
    folder.write("images/" + view.stem + ".jpg", encode_jpeg(as_mat(photograph.image), kQuality));
    visit(first + i, view,
          depth_beside(photograph.camera, depth, from_working ? frames.sensor.camera : rectifier.camera()));
    progress.advance();
  });
}

}  // namespace

std::vector<ExportedView> export_keyframes(const FinishedRun& run, const ExportRequest& request,
                                           ExportFolder& folder, Framing framing, const DepthVisitor& visit) {
  const Stored stored = run.stages();
  Options options;
  options.load(request.workspace / "config.toml");
  const int recordings = run.recordings();
  if (recordings != std::ssize(request.datasets))
    reject_file(request.workspace, "was made from {} recording(s); give --dataset once for each", recordings);
  const auto datasets = map_in_turn(recordings, [&](int i) { return reopen_dataset(request, options, i); });
  const std::vector<FramePose> poses = stored.poses("export");
  std::vector<ExportedView> views;
  for (int i = 0; i < recordings; ++i) {
    add_views(datasets[i], load_interpretation(stored.stage("preprocess", i)), i, run.frames(stored, i),
              stored.frames().share_of(i, poses), settings_of(options), folder, framing, visit, views);
  }
  if (views.empty())
    reject_file(datasets.front().folder, "has no photographs, which the {} format needs", request.format);
  log::info("{} keyframes of {} frames", views.size(), stored.frames().count());
  return views;
}

Cloud initial_points(const FinishedRun& run) {
  constexpr size_t kMaxPoints = 150000;
  return thinned(read_ply_cloud(run.results().folder() / files::kSurfels), kMaxPoints);
}

}  // namespace reconstruct
