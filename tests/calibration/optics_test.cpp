#include <nlohmann/json.hpp>

#include "calibration/corrections.h"
#include "calibration/pair_problem.h"
#include "pipeline/inputs/camera_file.h"
#include "sensor/lens.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

/// A slanted plane with a smooth pattern, so that the cost is smooth too.
struct ExactFrames {
  ExactFrames() {
    for (int i = 0; i < frames.count(); ++i) {
      const Vector6 velocity = (Vector6() << 0.03, -0.02, 0.02, -0.01, -0.02, 0.015).finished();
      path.push_back({0, exp_se3((i - 10) * (1 + 0.04 * i) * velocity)});
      frames.info[i].depth_delay = 0.1F * (i % 7);
    }
  }

  Frame frame(int index) const {
    const Camera& camera = frames.sensor.camera;
    const Pose& pose = path[index].world_from_camera;
    const Eigen::Vector3d plane(0.2, -0.15, 0.6);
    Frame frame{{camera.width, camera.height}, {camera.width, camera.height}};
    for (int y = 0; y < camera.height; ++y) {
      for (int x = 0; x < camera.width; ++x) {
        const Eigen::Vector3d ray = ray_through(camera, x, y).cast<double>();
        const double depth = (1 - plane.dot(pose.translation())) / plane.dot(pose.linear() * ray);
        const Eigen::Vector3d point = pose * (depth * ray);
        frame.inverse_depth.row(y)[x] = 1 / depth;
        frame.grey.row(y)[x] =
            std::lround(128 + 60 * std::sin(20 * point.x()) + 60 * std::sin(17 * point.y()));
      }
    }
    return frame;
  }

  Frames frames{{{320, 240, 260, 260, 159.5, 119.5}, 0.0015F, 1.5F}, 30, [this](int i, WithColour) {
                  return frame(i);
                }};
  Path path;
};

Terms random_terms(std::mt19937& random) {
  Terms terms;
  for (float& term : terms) term = std::uniform_real_distribution(-0.03F, 0.03F)(random);
  return with_colour_lag(terms, std::uniform_real_distribution(-3.0F, 3.0F)(random));
}

TEST(Optics, APixelsPointIsSeenAtThatPixel) {
  using kernels::scalar::Imager;
  const ExactFrames exact;
  const CameraMotion motion(exact.frames, exact.path);
  std::mt19937 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    Terms terms = random_terms(random);
    terms[kernels::kColourDown] = terms[kernels::kDepthAcross] = 0.9F;
    const kernels::Optics optics = motion.optics(terms, 5 + trial % 20);
    const kernels::Vec3 ray{0.02F * trial - 0.5F, 0.4F - 0.015F * trial, 1};
    for (const kernels::Vec3& error :
         {recorded_ray(optics, Imager::kColour, colour_point(optics, ray, 2)) - ray,
          recorded_ray(optics, Imager::kDepth, depth_point(optics, ray, 0.5F)) - ray})
      EXPECT_LT(std::sqrt(dot(error, error)), 2e-4);
  }
}

/// Each unknown is moved off its true value, where the cost has a clear slope.
TEST(Optics, TheGradientOfEachTermAndOfThePoseMatchesFiniteDifferences) {
  const ExactFrames exact;
  const CameraMotion motion(exact.frames, exact.path);
  for (const double photometric_weight : {0.0, 5.0}) {
    PairProblem problem(exact.frames, motion, {{10, 16, exact.path[16].world_from_camera.inverse()}},
                        photometric_weight);
    const auto moved = [&](int unknown, double by) {
      PairProblem::State state = problem.start_at(TermVector::Zero());
      if (unknown < 6) state.poses[0] = exp_se3(by * Vector6::Unit(unknown)) * state.poses[0];
      if (unknown >= 6) state.terms[unknown - 6] = by;
      return problem.linearise(state);
    };
    const auto curvatures = moved(0, 0).pairs[0].products.diagonal().eval();
    for (int unknown = 0; unknown < 6 + kernels::kTermCount; ++unknown) {
      const std::array of_colour_alone{kernels::kColourFrameOffset, kernels::kColourDown,
                                       kernels::kColourAcross};
      if (photometric_weight == 0 && std::ranges::count(of_colour_alone, unknown - 6) > 0) continue;
      const double offset = 0.001 * std::sqrt(curvatures[4] / curvatures[unknown]);
      const auto at = moved(unknown, offset);
      const double numeric =
          (problem.cost(moved(unknown, 1.3 * offset), at) - problem.cost(moved(unknown, 0.7 * offset), at)) /
          (0.6 * offset);
      EXPECT_NEAR(2 * at.pairs[0].products.rightCols<1>()[unknown] / numeric, 1, 0.1)
          << "unknown " << unknown << ", colour " << photometric_weight;
    }
  }
}

TEST(CameraFile, GivesItsTermsBackAndRefusesAnotherCamera) {
  const TermBasis basis{{640, 480, 525, 520, 320, 238}, 0.033, 1.5};
  const TempFolder folder;
  std::mt19937 random(2);
  for (int trial = 0; trial < 10; ++trial) {
    const SensorReport sensor{random_terms(random)};
    const Terms read = read_camera_file(folder.write("camera.json", camera_file_text(sensor, basis)), basis);
    EXPECT_LT((to_vector(read) - to_vector(sensor.terms)).norm(), 1e-5);
  }
  EXPECT_TRUE(rejects(
      [&] {
        read_camera_file(folder / "camera.json", {{256, 144, 200, 200, 128, 72}});
      },
      "another camera"));
  EXPECT_TRUE(
      rejects([&] { read_camera_file(folder.write("new.json", R"({"format": 3})"), basis); }, "newer"));
  EXPECT_TRUE(
      rejects([&] { read_camera_file(folder.write("bare.json", R"({"format": 1})"), basis); }, "bare.json"));
}

TEST(CameraFile, MeansTheSameSensorInAnotherUnitOfTimeAndAtAnotherDepth) {
  using enum kernels::Term;
  const Camera camera{640, 480, 525, 520, 320, 238};
  const TermBasis numbered{camera, 1, 1.5, Timeline::Unit::kFrameNumbers};
  const TermBasis stamped{camera, 2 * 0.033, 3, Timeline::Unit::kSeconds, 2};
  SensorReport found;
  Terms& terms = found.terms;
  terms[kColourDown] = 0.8F;
  terms[kLag] = 0.3F;
  terms[kBowl] = 0.02F;
  terms[kRange] = 0.01F;
  const TempFolder folder;
  auto json = nlohmann::json::parse(camera_file_text(found, numbered));
  Words warnings;
  const Terms read = read_camera_file(folder.write("camera.json", json.dump()), stamped, &warnings);
  EXPECT_NEAR(read[kColourDown], 0.4, 1e-5);
  EXPECT_NEAR(read[kLag], 0.15, 1e-5);
  EXPECT_TRUE(contains(warnings.at(0), "the same frame rate"));
  // Off the axis, depth errs as it did, but for a part that is the same over the whole image.
  const auto error_off_axis = [](const Terms& of, float pivot, float inverse_depth) {
    const kernels::Optics optics{.terms = of, .pivot = pivot};
    const auto off_axis = kernels::scalar::depth_errors(optics, {0.5F, 0.3F, 1}, inverse_depth);
    const auto on_axis = kernels::scalar::depth_errors(optics, {0, 0, 1}, inverse_depth);
    float error = 0;
    for (size_t i = 0; i < on_axis.size(); ++i) error += of[kRange + i] * (off_axis[i] - on_axis[i]);
    return error;
  };
  for (const float inverse_depth : {0.2F, 1.5F})
    EXPECT_NEAR(error_off_axis(read, 1 / 3.0F, inverse_depth), error_off_axis(terms, 1 / 1.5F, inverse_depth),
                1e-6);

  json["format"] = 1;
  for (const char* key : {"time_unit", "frame_period", "median_depth"}) json.erase(key);
  EXPECT_NEAR(read_camera_file(folder.write("old.json", json.dump()), stamped, &warnings)[kColourDown], 0.4,
              1e-5);
  EXPECT_TRUE(contains(warnings.at(1), "taken for frames"));
  EXPECT_NEAR(read_camera_file(folder / "old.json", numbered)[kColourDown], 0.8, 1e-5);
}

}  // namespace
}  // namespace reconstruct::test
