#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "model/raster.h"
#include "model/sampling.h"
#include "model/texture/texture.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

/// A patterned wall, 1.5 m before the first camera, photographed at twice the size of its depth.
class TexturedWall : public testing::Test {
 protected:
  TexturedWall() {
    constexpr int kSide = 13;
    for (int y = 0; y < kSide; ++y) {
      for (int x = 0; x < kSide; ++x) {
        const int i = wall_.vertices.size();
        wall_.vertices.emplace_back(0.1F * x - 0.9F, 0.08F * y - 0.48F, 1.5F);
        if (x > 0 && y > 0)
          wall_.triangles.insert(wall_.triangles.end(),
                                 {{i, i - kSide, i - kSide - 1}, {i, i - kSide - 1, i - 1}});
      }
    }
    wall_.colours.resize(wall_.vertices.size());
    for (int i = 0; i < kShots; ++i) {
      shots_.push_back({i, small_.recording.world_from_camera(i)});
      images_.push_back(large_.images(i).colour);
    }
  }

  std::vector<ModelPiece> textured(double max_texels = 1e7) const {
    const Frames frames{small_.sensor, kShots, [&](int i, WithColour) { return small_.frame(i); }};
    const Photographs photographs{[&](int) { return large_.camera(); },
                                  [&](const std::vector<int>& chosen, const auto& visit) {
                                    for (size_t i = 0; i < chosen.size(); ++i)
                                      visit(i, {images_[chosen[i]], large_.camera()});
                                  }};
    return texture_mesh({wall_, shots_, frames, photographs}, max_texels);
  }

  /// The model's green from the first camera, and the true one, in a part of the view that the wall fills.
  std::array<cv::Mat1f, 2> rendered_and_true() const {
    const ModelPiece piece = textured().at(0);
    const Image<Rgb> truth = large_.images(0).colour;
    const Viewpoint view(large_.camera(), Pose::Identity());
    std::array<cv::Mat1f, 2> images{cv::Mat1f::zeros(truth.height, truth.width)};
    for (const Triangle& corners : piece.triangles) {
      FlatTriangle flat;
      Eigen::Matrix<float, 2, 3> texels;
      for (int k = 0; k < 3; ++k) {
        const auto at = view.project(Eigen::Vector3f(piece.vertices[corners[k]].data()));
        const auto [u, v] = piece.texture_coordinates[corners[k]];
        flat[k] << at.u, at.v;
        texels.col(k) << u * piece.texture.width - 0.5F, v * piece.texture.height - 0.5F;
      }
      rasterise(flat, truth.width, truth.height, [&](int y, int begin, int end) {
        for (int x = begin; x < end; ++x) {
          const Eigen::Vector2f texel = texels * barycentric_map(flat) * Eigen::Vector3f(x, y, 1);
          images[0](y, x) = colour_at(piece.texture, texel.x(), texel.y())[1];
        }
      });
    }
    cv::Mat green;
    cv::extractChannel(as_mat(truth), green, 1);
    green.convertTo(images[1], CV_32F);
    const cv::Rect middle(110, 120, 240, 240);
    return {images[0](middle), images[1](middle)};
  }

  /// The correlation of their fine structure.
  double detail() const {
    std::array<cv::Mat1f, 2> images = rendered_and_true();
    for (cv::Mat1f& image : images) {
      cv::Mat1f blurred;
      cv::GaussianBlur(image, blurred, {}, 3);
      image = image - blurred;
    }
    return images[0].dot(images[1]) / (cv::norm(images[0]) * cv::norm(images[1]));
  }

  static constexpr int kShots = 6;
  Generated small_{{.scene = "wall", .frames = 60, .width = 320, .noise = 0}};
  SyntheticRecording large_{{.scene = "wall", .frames = 60, .noise = 0}};
  Mesh wall_;
  std::vector<Shot> shots_;
  std::vector<Image<Rgb>> images_;
};

TEST_F(TexturedWall, IsAsSharpAsThePhotographs) { EXPECT_GT(detail(), 0.97); }

TEST_F(TexturedWall, PosesThatAreOffByPixelsDoNotBlurIt) {
  for (int i = 0; i < kShots; ++i)
    shots_[i].world_from_camera.rotate(Eigen::AngleAxisd(
        0.006, Eigen::Vector3d(std::cos(i * 120 * kDegree), std::sin(i * 120 * kDegree), 0)));
  EXPECT_GT(detail(), 0.9);
}

TEST_F(TexturedWall, BlurredPhotographsLoseToSharpOnes) {
  for (int i = 0; i < kShots; i += 2) cv::GaussianBlur(as_mat(images_[i]), as_mat(images_[i]), {}, 4);
  const auto [rendered, truth] = rendered_and_true();
  EXPECT_LT(cv::norm(rendered, truth) / cv::norm(truth), 0.02);
}

TEST_F(TexturedWall, ExposuresAreLevelledWithoutASeam) {
  for (int i = 0; i < kShots; ++i) as_mat(images_[i]) *= i % 2 == 0 ? 1.15 : 1 / 1.15;
  const auto [rendered, truth] = rendered_and_true();
  cv::Mat1f ratio;
  cv::blur(rendered / truth, ratio, {21, 21});
  EXPECT_LT(cv::norm(ratio, cv::Mat1f::ones(ratio.size()), cv::NORM_INF), 0.04);
}

TEST_F(TexturedWall, KeepsToItsBudgetAndIsPlainWithoutShots) {
  EXPECT_LT(textured(2e4).at(0).texture.pixels.size(), textured().at(0).texture.pixels.size() / 2);
  shots_.clear();
  EXPECT_TRUE(textured().at(0).texture.empty());
  EXPECT_EQ(textured().at(0).triangles, wall_.triangles);
}

}  // namespace
}  // namespace reconstruct::test
