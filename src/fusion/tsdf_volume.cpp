#include "fusion/tsdf_volume.h"

#include <opencv2/imgproc.hpp>
#include <optional>

#include "core/opencv_view.h"
#include "core/parallel.h"
#include "kernels/cpu.h"

namespace reconstruct {
namespace {

constexpr size_t kBlocksPerGroup = 32;

/// A frame with a coarse bound on its depths, for quickly culling the blocks that it cannot update.
class VolumeFrame {
 public:
  VolumeFrame(const PosedFrame& frame, const Resolution& resolution, size_t number)
      : number_(number),
        depth_(frame.depth),
        camera_from_world_(frame.world_from_camera.inverse()),
        view_(depth_.camera, frame.world_from_camera),
        resolution_(resolution),
        nearest_(depth_.camera.width, depth_.camera.height),
        furthest_(depth_.camera.height / kTile + 1, depth_.camera.width / kTile + 1, 0.0F) {
    constexpr float kBerth = 0.03F;  // rad
    const int side = 2 * static_cast<int>(kBerth * depth_.camera.fx + 1) + 1;
    cv::dilate(as_mat(depth_.inverse_depth), as_mat(nearest_), cv::Mat1b::ones(side, side));
    for (int y = 0; y < depth_.camera.height; ++y) {
      for (int x = 0; x < depth_.camera.width; ++x) {
        float& furthest = furthest_(y / kTile, x / kTile);
        if (const float inverse = depth_.inverse_depth.row(y)[x]; inverse > 0 && inverse * furthest < 1)
          furthest = 1 / inverse;
      }
    }
    reach_ = *std::max_element(furthest_.begin(), furthest_.end());
  }

  bool may_see(const Ball& ball) const { return view_.may_see(ball, kBeyondReach * reach_); }

  /// Nothing for a block that is out of view, or hidden.
  std::optional<kernels::BlockIntegration> integration_of(const BlockKey& block, const Ball& ball) const {
    if (!may_see(ball)) return std::nullopt;
    const double voxel = resolution_.voxel(block.level);
    const float min_truncation = kTruncationInVoxels * voxel;
    const Eigen::Vector3f centre = view_.in_camera(ball.centre);
    // A block much finer than this range calls for was seen from much nearer. Distant frames can only fill
    // what was hidden then, and a few of them suffice for that.
    if (number_ % kFarStride != 0 &&
        resolution_.level_at(centre.z() - ball.radius, depth_.noise) > block.level + 1)
      return std::nullopt;
    if (centre.z() - ball.radius - kernels::scalar::truncation_at(min_truncation, depth_.noise, centre.z()) >
        furthest_behind(centre, ball.radius))
      return std::nullopt;
    const Eigen::Array3d corner =
        Eigen::Array3i(block.cell.data()).cast<double>() * kernels::VoxelBlock::kSide;
    const Eigen::Affine3d camera_from_voxel =
        camera_from_world_ * Eigen::Scaling(voxel) * Eigen::Translation3d((corner + 0.5).matrix());
    // From far away a sensor misses thin structures, so only a frame that resolves the block may carve it.
    const bool resolves_block = resolution_.level_at(centre.z(), depth_.noise) <= block.level + 1;
    return {{depth_.view(), kernels::to_rigid(camera_from_voxel), min_truncation,
             resolves_block ? nearest_.in() : PlaneIn()}};
  }

 private:
  static constexpr int kTile = 16;         // pixels
  static constexpr size_t kFarStride = 4;  // frames

  /// The largest depth among the pixels that a ball may cover.
  float furthest_behind(const Eigen::Vector3f& centre, float radius) const {
    if (centre.z() < 2 * radius) return reach_;
    const Camera& camera = depth_.camera;
    const auto tiles = [&](float along, float focal, float principal, int count) {
      const float middle = focal * along / centre.z() + principal;
      const float half = focal * radius * (1 + std::abs(along) / centre.z()) / (centre.z() - radius);
      const auto tile = [&](float pixel) {
        return static_cast<int>(std::clamp(pixel / kTile, 0.0F, count - 1.0F));
      };
      return std::pair(tile(middle - half), tile(middle + half));
    };
    const auto [left, right] = tiles(centre.x(), camera.fx, camera.cx, furthest_.cols);
    const auto [top, bottom] = tiles(centre.y(), camera.fy, camera.cy, furthest_.rows);
    float furthest = 0;
    for (int y = top; y <= bottom; ++y)
      furthest = std::max(furthest, *std::max_element(furthest_[y] + left, furthest_[y] + right + 1));
    return furthest;
  }

  size_t number_;
  DepthImage depth_;
  Pose camera_from_world_;
  Viewpoint view_;
  Resolution resolution_;
  Plane nearest_;
  cv::Mat1f furthest_;  ///< The largest depth in each tile.
  float reach_ = 0;
};

}  // namespace

TsdfVolume::TsdfVolume(BlockTree tree)
    : tree_(std::move(tree)),
      blocks_(tree_.leaves().size()),
      groups_(balls_around(blocks_.size(), kBlocksPerGroup, [&](size_t leaf) { return leaf_ball(leaf); })) {}

void TsdfVolume::integrate(const std::vector<PosedFrame>& frames) {
  const auto prepared = parallel_map(frames.size(), [&](size_t i) {
    return std::optional<VolumeFrame>(std::in_place, frames[i], tree_.resolution(), integrated_ + i);
  });
  integrated_ += frames.size();
  const auto integrate_block = kernels::vector_kernels().integrate_block;
  parallel_ranges(blocks_.size(), kBlocksPerGroup, [&](size_t begin, size_t end) {
    for (const std::optional<VolumeFrame>& frame : prepared) {
      if (!frame->may_see(groups_[begin / kBlocksPerGroup])) continue;
      for (size_t leaf = begin; leaf < end; ++leaf) {
        if (const auto integration = frame->integration_of(tree_.leaves()[leaf], leaf_ball(leaf)))
          integrate_block(*integration, blocks_[leaf]);
      }
    }
  });
}

}  // namespace reconstruct
