#include "localization/localizer.h"

#include "core/error.h"
#include "core/log.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "fusion/surfel_map.h"
#include "loops/feature_kinds.h"
#include "registration/features.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

constexpr int kKeypoints = 800;
constexpr size_t kLookalikes = 6;
/// So many keypoints do not fit one pose by chance, so the light may then differ.
constexpr int kSureInliers = 15;

std::vector<int> keyframes_with_colour(const Frames& frames, const std::vector<FramePose>& poses) {
  constexpr double kViewsApart = 0.2;  // scene depths
  std::vector<int> candidates = frames_of_component(poses, 0);
  std::erase_if(candidates, [&](int frame) { return !frames.has_colour(frame); });
  if (candidates.empty()) reject("the run has no colour images, and a place is known again by its look");
  // A place that was passed again adds nothing.
  std::vector<int> keyframes;
  for (const int frame : frames_worth_fusing(candidates, poses, frames, kViewsApart / 2)) {
    const Pose from_world = poses[frame].world_from_camera.inverse();
    const double depth = frames.depth_near(frame);
    if (std::ranges::none_of(keyframes, [&](int other) {
          const Pose& pose = poses[other].world_from_camera;
          return (from_world * pose.translation()).norm() < depth &&
                 displacement(from_world * pose, depth) < kViewsApart / 2 * depth;
        }))
      keyframes.push_back(frame);
  }
  return keyframes;
}

bool has_depth(const Query& query) { return query.sensor.scene_depth > 0; }

Features find_by_sift(const Frame& frame, const Sensor& sensor, int count) {
  return sift_keypoints(build_pyramid(frame, sensor).front().intensity, count);
}

}  // namespace

Localizer::Localizer(const Frames& frames, const std::vector<FramePose>& poses, size_t memory,
                     KeypointFinder second)
    : frames_(frames),
      poses_(poses),
      keyframes_(keyframes_with_colour(frames, poses)),
      views_(std::max<size_t>(memory / 4 / 2000000, 16), [this](int i) {
        return View(load_pyramid(frames_, keyframes_[i], cpu_backend()), kProbeSamples);
      }) {
  for (const KeypointFinder& find : {KeypointFinder(find_by_sift), std::move(second)}) {
    const auto describe = [this, find](int i) {
      const int frame = keyframes_[i];
      const Features keypoints =
          find(frames_.load(frame, WithColour::kYes), frames_.sensor_at(frame), kKeypoints);
      Features in_world;
      append_features(lifted(keypoints, views_(i)->pyramid.front().depth), pose_of(i), in_world);
      return in_world;
    };
    const size_t cached = std::max<size_t>(memory / 3 / (size_t{512} * kKeypoints), 16);
    kinds_.push_back({find, std::make_unique<Cache<Features>>(cached, describe)});
  }
}

/// By how near their views' middles are to that of the pose, and how alike their directions.
std::vector<int> Localizer::keyframes_near(const Pose& pose, double depth, size_t count) const {
  std::vector<std::pair<double, int>> scored;
  const Eigen::Vector3d ahead(0, 0, depth);
  for (int i = 0; i < std::ssize(keyframes_); ++i) {
    const double cosine = pose.linear().col(2).dot(pose_of(i).linear().col(2));
    const double apart =
        (pose * ahead - pose_of(i) * Eigen::Vector3d(0, 0, frames_.depth_near(keyframes_[i]))).norm();
    if (cosine > std::cos(kMaxViewAngle)) scored.emplace_back(cosine - apart / depth, i);
  }
  return best_of(std::move(scored), count);
}

std::optional<Placement> Localizer::by_depth(const Query& query, const Pose& guess, int inliers) const {
  const AlignmentOptions options;
  const View own(build_pyramid(query.frame, query.sensor), options.samples());
  std::vector<std::pair<double, int>> in_view;
  for (const int i : keyframes_near(guess, query.sensor.scene_depth, 2 * kLookalikes))
    in_view.emplace_back(
        linearise_pair(own, views_(i)->pyramid, own.pyramid.size() - 1, pose_of(i).inverse() * guess)
            .fit.in_view,
        i);
  for (const int i : best_of(std::move(in_view), 2)) {
    const Alignment found = align(own, views_(i)->pyramid, guess.inverse() * pose_of(i), options);
    const Fit& fit = found.fit;
    log::debug("  {} inliers; frame {}: overlap {:.2f}, agreement {:.2f}, correlation {:.2f}", inliers,
               keyframes_[i], fit.overlap, fit.agreement, fit.correlation);
    const bool is_sure = inliers >= kSureInliers;
    if (found.constrained() && fit.overlap > kAmpleOverlap &&
        fit.agreement > (is_sure ? kMajority : kConsensusOfBoth) && fit.has_texture() &&
        fit.correlation > (is_sure ? kRelatedLook : kSameLook))
      return {{pose_of(i) * found.world_from_target.inverse(), query.sensor.camera}};
  }
  return std::nullopt;
}

/// Whether a photograph shows what a keyframe does. Keypoints alone could be those of a copy of one poster.
bool Localizer::looks_the_same(const Query& query, const Resection& found) const {
  Sensor sensor = query.sensor;
  sensor.camera = found.camera;
  const Pyramid own = build_pyramid(query.frame, sensor);
  return std::ranges::any_of(
      keyframes_near(found.world_from_camera, frames_.sensor.scene_depth, kLookalikes), [&](int i) {
        const size_t level = std::min({own.size() - 1, views_(i)->pyramid.size() - 1, size_t{1}});
        const Fit fit =
            linearise_pair(*views_(i), own, level, found.world_from_camera.inverse() * pose_of(i)).fit;
        log::debug("  {} inliers, σ {:.3f}; frame {}: in view {:.2f}, correlation {:.2f}", found.inliers,
                   found.sigma, keyframes_[i], fit.in_view, fit.correlation);
        return fit.in_view > kAmpleOverlap && fit.has_texture() && fit.correlation > kRelatedLook;
      });
}

std::optional<Placement> Localizer::by_features(const Query& query, const Keypoints& kind,
                                                const Features& keypoints,
                                                const std::vector<int>& lookalikes) const {
  constexpr double kMostError = 0.05;  // Of the depth.
  Matches all;
  for (const int i : lookalikes) {
    const Matches own = match_by_ratio(keypoints, *(*kind.of_keyframes)(i));
    for (const auto side : {&Matches::source, &Matches::target}) {
      (all.*side).conservativeResize(3, (all.*side).cols() + own.size());
      (all.*side).rightCols(own.size()) = own.*side;
    }
  }
  const std::optional<Resection> found = resect(all, query.sensor.camera);
  if (!found) return std::nullopt;
  if (has_depth(query)) return by_depth(query, found->world_from_camera, found->inliers);
  if (found->inliers < kSureInliers || kSigmas * found->sigma > kMostError || !looks_the_same(query, *found))
    return std::nullopt;
  return {{found->world_from_camera, found->camera}};
}

void Localizer::place_the_rest(const Keypoints& kind, const std::vector<Query>& queries,
                               Places& places) const {
  std::vector<size_t> rest;
  for (size_t i = 0; i < queries.size(); ++i) {
    if (!places[i]) rest.push_back(i);
  }
  if (rest.empty()) return;
  const int known = keyframes_.size();
  const std::vector<Features> keypoints = parallel_map(rest.size(), [&](size_t i) {
    return kind.find(queries[rest[i]].frame, queries[rest[i]].sensor, kKeypoints);
  });
  const Cache<Features> all(
      1, [&](int i) { return i < known ? *(*kind.of_keyframes)(i) : keypoints[i - known]; });
  const auto lookalikes = shortlist_by_votes(
      known + rest.size(), all, kLookalikes, [](int, int) { return true; },
      [&](int i) { return i >= known; });
  parallel_for(rest.size(), [&](size_t i) {
    places[rest[i]] = by_features(queries[rest[i]], kind, keypoints[i], lookalikes[known + i]);
  });
  const auto follow = [&](size_t from, size_t to) {
    if (places[from] && !places[to] && has_depth(queries[to]))
      places[to] = by_depth(queries[to], places[from]->world_from_camera, 0);
  };
  for (size_t i = 1; i < places.size(); ++i) follow(i - 1, i);
  for (size_t i = places.size(); i > 1; --i) follow(i - 1, i - 2);
}

Localizer::Places Localizer::place(const std::vector<Query>& queries) const {
  Places places(queries.size());
  for (const Keypoints& kind : kinds_) place_the_rest(kind, queries, places);
  return places;
}

}  // namespace reconstruct
