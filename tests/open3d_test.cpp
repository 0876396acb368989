// Our FPFH, FGR and coloured ICP, against the library's answers.

#include <open3d/geometry/RGBDImage.h>
#include <open3d/pipelines/integration/ScalableTSDFVolume.h>
#include <open3d/pipelines/registration/ColoredICP.h>
#include <open3d/pipelines/registration/FastGlobalRegistration.h>
#include <open3d/pipelines/registration/Feature.h>

#include "core/statistics.h"
#include "methods/open3d/methods.h"
#include "registration/coloured_icp.h"
#include "registration/fgr.h"
#include "registration/fpfh.h"
#include "registration/normals.h"
#include "support/meshes.h"
#include "support/open3d_bridge.h"
#include "support/support.h"
#include "tools/eval/surface_error.h"

namespace reconstruct::test {
namespace {

class BesideOpen3d : public testing::Test {
 protected:
  SerialOpenMp serial_;
  Generated scene_{{.width = 160}};
  IndexedCloud source_{scene_.surface(0, 6, 2), 0.04};
  IndexedCloud target_{scene_.surface(13, 6, 2), 0.04};
};

TEST_F(BesideOpen3d, FpfhDescriptorsAgree) {
  const Descriptors theirs = open3d::pipelines::registration::ComputeFPFHFeature(
                                 to_open3d(source_.cloud), open3d::geometry::KDTreeSearchParamHybrid(0.2, 80))
                                 ->data_.transpose()
                                 .cast<float>();
  EXPECT_LT((fpfh_descriptors(source_.cloud, 0.2) - theirs).norm(), 0.01 * theirs.norm());
}

TEST_F(BesideOpen3d, NormalsAgreeAndKeepToOneSide) {
  open3d::geometry::PointCloud theirs = to_open3d({source_.cloud.points});
  theirs.EstimateNormals(open3d::geometry::KDTreeSearchParamHybrid(0.12, 30));
  const Points ours = estimate_normals(source_.cloud.points, 0.12);
  std::vector<double> cosines;
  std::vector<double> sides;
  for (size_t i = 0; i < ours.size(); ++i) {
    cosines.push_back(std::abs(theirs.normals_[i].dot(ours[i].cast<double>())));
    sides.push_back(std::copysign(1.0, ours[i].dot(source_.cloud.normals[i])));
  }
  EXPECT_GT(quantile(cosines, 0.01), 0.9999);
  EXPECT_GT(std::abs(mean(sides)), 0.8);
}

TEST_F(BesideOpen3d, FgrAgrees) {
  std::mt19937 random(2);
  Cloud from = thinned(source_.cloud, 300);
  const Pose truth = random_pose(random, 0.5, 0.5);
  Cloud to = transformed(from, truth);
  std::shuffle(to.points.begin() + 150, to.points.end(), random);
  Matches matches{Eigen::Matrix3Xd(3, 300), Eigen::Matrix3Xd(3, 300)};
  open3d::pipelines::registration::CorrespondenceSet pairs;
  for (int i = 0; i < 300; ++i) {
    matches.source.col(i) = from.points[i].cast<double>();
    matches.target.col(i) = to.points[i].cast<double>();
    pairs.emplace_back(i, i);
  }
  open3d::pipelines::registration::FastGlobalRegistrationOption option;
  option.tuple_test_ = false;
  option.maximum_correspondence_distance_ = 1e-4;
  const Pose theirs(open3d::pipelines::registration::FastGlobalRegistrationBasedOnCorrespondence(
                        to_open3d(from), to_open3d(to), pairs, option)
                        .transformation_);
  const Pose ours = align_by_fgr(matches, 0.03).value();
  EXPECT_TRUE(poses_near(ours, truth, 0.001));
  EXPECT_TRUE(poses_near(ours, theirs, 0.01));
}

TEST_F(BesideOpen3d, ColouredIcpAgrees) {
  const Pose guess(Eigen::Translation3d(0.02, -0.01, 0.01));
  const Pose theirs(
      open3d::pipelines::registration::RegistrationColoredICP(to_open3d(thinned(source_.cloud, 5000)),
                                                              to_open3d(target_.cloud), 0.06, guess.matrix())
          .transformation_);
  EXPECT_TRUE(poses_near(run_coloured_icp(source_, target_, guess).target_from_source, theirs, 0.001));
}

TEST_F(BesideOpen3d, TheModuleFindsAndRefinesAKnownPose) {
  ASSERT_EQ(open3d_problem(), "");
  std::mt19937 random(3);
  const Pose truth = random_pose(random, 0.5, 0.5);
  const Cloud moved = transformed(scene_.surface(2, 6, 2), truth);
  const auto describe = [](const Cloud& cloud) { return kOpen3dFeatures.describe({{cloud, 0.04}}); };
  const Pose start =
      kOpen3dFeatures.align(match_mutually(describe(source_.cloud), describe(moved)), 0.04).value();
  EXPECT_TRUE(poses_near(start, truth, 0.1));
  const CloudPyramid source = build_cloud_pyramid(scene_.surface(0, 6, 2), 0.06);
  const CloudPyramid target = build_cloud_pyramid(moved, 0.06);
  EXPECT_TRUE(poses_near(register_by_open3d(source, target, start).target_from_source, truth, 0.01));
  EXPECT_FALSE(register_by_open3d(source, target, Pose(Eigen::Translation3d(50, 0, 0))).converged);
}

Cloud open3d_vertices(const std::vector<PosedFrame>& frames) {
  namespace o3d = open3d::pipelines::integration;
  o3d::ScalableTSDFVolume volume(kMeshVoxel, 3 * kMeshVoxel, o3d::TSDFVolumeColorType::NoColor);
  for (const PosedFrame& frame : frames) {
    const auto [width, height, fx, fy, cx, cy] = frame.depth.camera;
    open3d::geometry::RGBDImage image;
    image.depth_.Prepare(width, height, 1, sizeof(float));
    for (int i = 0; i < width * height; ++i) {
      const float inverse = frame.depth.inverse_depth.row(i / width)[i % width];
      *image.depth_.PointerAt<float>(i % width, i / width) = inverse > 0 ? 1 / inverse : 0;
    }
    volume.Integrate(image, {width, height, fx, fy, cx, cy}, frame.world_from_camera.inverse().matrix());
  }
  const auto mesh = volume.ExtractTriangleMesh();
  mesh->ComputeVertexNormals();
  return {cast_points<float>(mesh->vertices_), cast_points<float>(mesh->vertex_normals_), {}};
}

TEST(Mesh, AgreesWithOpen3dsTsdf) {
  const Generated scene({.width = 320, .noise = 0});
  std::vector<PosedFrame> frames;
  for (int i = 0; i < 40; i += 5) frames.push_back(scene.posed(i));
  const SurfaceError difference =
      surface_error(open3d_vertices(frames), {our_mesh(frames).vertices, {}, {}}, kMeshVoxel);
  EXPECT_LT(difference.accuracy, 0.12 * kMeshVoxel);
  EXPECT_GT(difference.f_score, 0.95);
}

}  // namespace
}  // namespace reconstruct::test
