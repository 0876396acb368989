
#include "io/recordings/cameras/calibration.h"
#include "io/results/g2o.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "io/side_inputs/colmap.h"
#include "io/text.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

constexpr const char* kXmlSeed = RECONSTRUCT_SOURCE "/tests/fuzz/corpus/seed-document-xml";

TEST(TrajectoryTable, EverySpellingGivesTheSamePose) {
  const TempFolder folder;
  for (const char* text :
       {"1700000000.5 1.5 2 3 0.6 0 0 0.8\n", "1700000000500000000 1.5 2 3 0.6 0 0 0.8\n",
        "timestamp,tx,ty,tz,qw,qx,qy,qz\n1700000000.5,1.5,2,3,0.8,0.6,0,0\n",
        "Walk of Monday\nnote,qx,qy,qz,qw,Time (s),x,y,z\nfirst,0.6,0,0,0.8,1700000000.5,1.5,2,3\n",
        "time;x;y;z;qx;qy;qz;qw\n1700000000,5;1,5;2;3;0,6;0;0;0,8\n",
        "time,x,y,z,qx,qy,qz,qw\n\"1700000000,5\",\"1,5\",2,3,\"0,6\",0,0,\"0,8\"\n"}) {
    const Trajectory read = read_trajectory(folder.write("a.csv", text));
    ASSERT_EQ(read.size(), 1) << text;
    EXPECT_NEAR(read[0].time, 1700000000.5, 1e-6) << text;
    EXPECT_TRUE(poses_near(read[0].world_from_camera, make_pose({1.5, 2, 3}, {0.8, 0.6, 0, 0}), 1e-9))
        << text;
  }
}

TEST(TrajectoryTable, ASpreadsheetsErrorIsNoComment) {
  const TempFolder folder;
  const fs::path file = folder.write("a.csv", "1,0,0,0,0,0,0,1\n#N/A,0,0,0,0,0,0,1\n");
  EXPECT_TRUE(rejects([&] { read_trajectory(file); }, "a.csv: line 2"));
}

TEST(CalibrationFile, AnErrorNamesItsKey) {
  const TempFolder folder;
  const fs::path file = folder.write("a.json", R"({"depth": {"fx": 500, "fy": [], "cx": 320, "cy": 240}})");
  EXPECT_TRUE(rejects([&] { read_calibration(file); }, "depth.fy"));
}

TEST(CalibrationFile, ReadsRationalAndFisheyeLenses) {
  const TempFolder folder;
  EXPECT_EQ(coefficients_of(read_calibration(folder.write("a.txt", "500 500 320 240 1 2 3 4 5 6 7 8")).lens),
            (std::vector<double>{1, 2, 3, 4, 5, 6, 7, 8}));
  const fs::path kalibr = folder.write("a.yaml",
                                       "cam0:\n  intrinsics: [500, 500, 320, 240]\n  distortion_model: "
                                       "equidistant\n  distortion_coeffs: [1, 2, 3, 4]\n");
  EXPECT_EQ(read_calibration(kalibr).lens.model, Lens::Model::kFisheye);
}

TEST(CalibrationFile, ATabInYamlIndentsByOneStep) {
  const TempFolder folder;
  const fs::path file =
      folder.write("a.yaml", "K:\n\trows: 3\n  data: [500, 0, 320, 0, 500, 240, 0, 0, 1]\n");
  EXPECT_EQ(read_calibration(file).camera.cx, 320);
}

TEST(CalibrationFile, OpenCvXmlGivesTheCameraAndItsLens) {
  const Calibration found = read_calibration(TempFolder().write("a.xml", read_text(kXmlSeed)));
  EXPECT_EQ(found.camera.width, 160);
  EXPECT_EQ(found.camera.fy, 131);
  EXPECT_EQ(found.lens.coefficients[1], -0.02);
}

TEST(CalibrationFile, XmlThatIsCutOffOrNestedTooDeepIsRefused) {
  const TempFolder folder;
  const std::string whole = read_text(kXmlSeed);
  for (size_t length = 0; length <= whole.rfind('>'); ++length)
    EXPECT_THROW(read_calibration(folder.write("a.xml", whole.substr(0, length))), InputError) << length;
  std::string deep = "<opencv_storage>";
  for (int i = 0; i < 100000; ++i) deep += "<a><!-- </a> -->";
  EXPECT_THROW(read_calibration(folder.write("a.xml", deep)), InputError);
}

TEST(ColmapText, NamesMayHoldAHashAndLinesMayBeLong) {
  const TempFolder folder;
  std::string points;
  while (points.size() < 2000000) points += "100.25 200.5 -1 ";
  const auto images = read_colmap_images(folder.write(
      "images.txt", "1 1 0 0 0 0 0 0 1 take #2/1.png\n" + points + "\n2 1 0 0 0 5 0 0 1 take #2/2.png\n\n"));
  ASSERT_EQ(images.size(), 2);
  EXPECT_EQ(images[0].name, "take #2/1.png");
  EXPECT_EQ(images[1].world_from_camera.translation().x(), -5);
}

TEST(G2o, SensorOffsetsAreTakenOutOfTheEdges) {
  const TempFolder folder;
  const PoseGraph graph =
      read_g2o(
          folder.write("a.g2o",
                       "PARAMS_SE3OFFSET 0 0 0 0 0 0 0 1\nPARAMS_SE3OFFSET 1 0 0.5 0 0 0 0 1\n"
                       "EDGE_SE3_OFFSET 0 1 1 0 2 0 0 0 0 0 1 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 4 0 0 4 0 4\n"))
          .graph;
  EXPECT_TRUE(graph.edges.at(0).source_from_target.translation().isApprox(Eigen::Vector3d(2, 0.5, 0)));
}

TEST(Ply, MapCoordinatesKeepTheirMillimetres) {
  const TempFolder folder;
  CloudOrigin origin;
  const Cloud cloud = read_ply_cloud(folder.write("a.ply",
                                                  "ply\nformat ascii 1.0\nelement vertex 2\nproperty double "
                                                  "x\nproperty double y\nproperty double z\nend_header\n"
                                                  "500000.001 5400000.002 300\n500000.004 5400000.006 300\n"),
                                     &origin);
  EXPECT_NEAR((cloud.points.at(1) - cloud.points.at(0)).norm(), 0.005, 1e-6);
  EXPECT_NEAR(origin->y() + cloud.points[1].y(), 5400000.006, 1e-6);
}

}  // namespace
}  // namespace reconstruct::test
