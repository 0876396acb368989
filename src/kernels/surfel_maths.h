#pragma once

#include "kernels/surfel.h"

// Point-based fusion (Keller et al. 2013), arranged so that no result depends on the order of elements:
//   1. observe():  each surfel finds the one pixel that sees it, and bids for it.
//   2. The index map keeps each pixel's two lowest bids.
//   3. fuse_pixel(): each pixel refines its winner, which may absorb the runner-up. A pixel without bids
//   starts a surfel.
namespace reconstruct::kernels {

/// A surfel's claim on a pixel: its squared distance from the pixel's ray in the upper 32 bits, and its index
/// in the lower. The lowest claim wins.
using Bid = uint64_t;
inline constexpr Bid kNoBid = ~Bid{0};
RECONSTRUCT_KERNEL uint32_t bidder(Bid bid) { return static_cast<uint32_t>(bid); }

/// Each pixel's two lowest bids, densely packed.
struct IndexMap {
  const Bid* best = nullptr;
  const Bid* runner_up = nullptr;
};

struct Observation {
  int32_t pixel = -1;  ///< Negative when no pixel agrees with the surfel.
  uint32_t off_ray = 0;
};
RECONSTRUCT_KERNEL Bid make_bid(const Observation& seen, uint32_t index) {
  return Bid{seen.off_ray} << 32 | index;
}

/// Also lowers the confidence of a surfel that the camera sees through.
RECONSTRUCT_KERNEL Observation observe(const FusionFrame& frame, Surfel& surfel) {
  constexpr float kSeenSquarely = 0.3F;  // Cosine; at a more grazing angle, a small error looks like a gap.
  constexpr float kSeenThroughPenalty = 0.5F;  // Of confidence: about what one sighting gives.
  constexpr float kMinNormalCosine = 0.5F;
  const Vec3 point = scalar::transform(frame.camera_from_world, surfel.position);
  const scalar::Projection at = scalar::project(frame.depth.camera, point);
  if (!at.inside || surfel.confidence <= 0) return {};
  const float column = scalar::truncate(at.u + 0.5F);
  const float row = scalar::truncate(at.v + 0.5F);
  const int x = static_cast<int>(column);
  const int y = static_cast<int>(row);
  const float inverse_depth = *frame.depth.inverse_depth.at(x, y);
  if (inverse_depth <= 0) return {};

  const Vec3 normal = scalar::rotate(frame.camera_from_world, surfel.normal);
  const float gap = 1 / inverse_depth - point.z;
  const float tolerance = scalar::depth_tolerance(frame.depth.noise, point.z) + surfel.radius;
  if (gap > 2 * tolerance && dot(normal, point) < -kSeenSquarely * point.z)
    surfel.confidence -= kSeenThroughPenalty;
  if (scalar::abs(gap) > tolerance || dot(normal, scalar::load(frame.normals, x, y)) < kMinNormalCosine)
    return {};
  const float off_ray = (at.u - column) * (at.u - column) + (at.v - row) * (at.v - row);
  return {y * frame.depth.camera.width + x, static_cast<uint32_t>(off_ray * 1e6F)};
}

/// exp(−γ²/(2·0.6²)), with γ the distance from the principal point, scaled to 1 at the corner.
RECONSTRUCT_KERNEL float pixel_confidence(const Camera& camera, int x, int y) {
  const float du = static_cast<float>(x) - camera.cx;
  const float dv = static_cast<float>(y) - camera.cy;
  const float corner_squared =
      0.25F * static_cast<float>(camera.width * camera.width + camera.height * camera.height);
  return expf(-(du * du + dv * dv) / (corner_squared * 2 * 0.6F * 0.6F));
}

/// The surfel that a pixel measures, in the world frame. Its confidence is 0 when there is none.
RECONSTRUCT_KERNEL Surfel measure(const FusionFrame& frame, int x, int y) {
  constexpr float kMinFacing = 0.4F;  // Cosine: bounds the radius of a slanted disc.
  const Camera& camera = frame.depth.camera;
  const Vec3 normal = scalar::load(frame.normals, x, y);
  const Vec3 ray = scalar::pixel_ray(camera, static_cast<float>(x), static_cast<float>(y));
  if (!scalar::faces_camera(normal, ray)) return {};
  const float z = 1 / *frame.depth.inverse_depth.at(x, y);
  const float confidence = pixel_confidence(camera, x, y);
  const float sigma = scalar::depth_sigma(1, z);
  Vec3 colour{-1, -1, -1};
  if (frame.colour != nullptr) {
    const Rgb pixel = frame.colour[y * camera.width + x];
    colour = {static_cast<float>(pixel[0]), static_cast<float>(pixel[1]), static_cast<float>(pixel[2])};
  }
  return {scalar::transform(frame.world_from_camera, z * ray),
          scalar::rotate(frame.world_from_camera, normal),
          colour,
          z / (1.41421356F * camera.fx * scalar::max(scalar::abs(normal.z), kMinFacing)),
          confidence,
          confidence / (sigma * sigma),
          frame.time};
}

RECONSTRUCT_KERNEL void merge_into(Surfel& kept, const Surfel& other) {
  kept.weight += other.weight;
  const float part = other.weight / kept.weight;
  kept.position = kept.position + part * (other.position - kept.position);
  kept.normal = normalised(kept.normal + part * (other.normal - kept.normal));
  if (has_colour(other))
    kept.colour = has_colour(kept) ? kept.colour + part * (other.colour - kept.colour) : other.colour;
  kept.radius = scalar::min(kept.radius, other.radius);
  kept.confidence += other.confidence;
}

/// Whether one disc covers the other's centre, seen along the normal.
RECONSTRUCT_KERNEL bool overlap(const Surfel& a, const Surfel& b) {
  const Vec3 offset = b.position - a.position;
  const float height = dot(offset, a.normal);
  const float radius = scalar::max(a.radius, b.radius);
  return dot(offset, offset) - height * height < radius * radius;
}

RECONSTRUCT_KERNEL void update(const Surfel& measured, Bid best, Bid runner_up, Surfel* surfels) {
  Surfel& winner = surfels[bidder(best)];
  if (runner_up != kNoBid && overlap(winner, surfels[bidder(runner_up)])) {
    merge_into(winner, surfels[bidder(runner_up)]);
    surfels[bidder(runner_up)].confidence = 0;
  }
  merge_into(winner, measured);
  winner.last_seen = measured.last_seen;
}

/// A pixel without bids between two that have some is a gap in the sampling, not new surface.
RECONSTRUCT_KERNEL bool is_covered(const Bid* best, const Camera& camera, int x, int y) {
  const Bid* bid = &best[y * camera.width + x];
  return (x > 0 && x + 1 < camera.width && bid[-1] != kNoBid && bid[1] != kNoBid) ||
         (y > 0 && y + 1 < camera.height && bid[-camera.width] != kNoBid && bid[camera.width] != kNoBid);
}

/// Returns the surfel that the pixel starts; its confidence is 0 when there is none.
RECONSTRUCT_KERNEL Surfel fuse_pixel(const FusionFrame& frame, const IndexMap& map, int x, int y,
                                     Surfel* surfels) {
  const int pixel = y * frame.depth.camera.width + x;
  const bool has_winner = map.best[pixel] != kNoBid;
  if (!has_winner && is_covered(map.best, frame.depth.camera, x, y)) return {};
  const Surfel measured = measure(frame, x, y);
  if (!has_winner || measured.confidence <= 0) return measured;
  update(measured, map.best[pixel], map.runner_up[pixel], surfels);
  return {};
}

RECONSTRUCT_KERNEL bool should_remove(const Surfel& surfel, int32_t now) {
  constexpr int32_t kUnstableLifetime = 8;  // fused frames
  return surfel.confidence <= 0 ||
         (surfel.confidence < kStableConfidence && now - surfel.last_seen > kUnstableLifetime);
}

}  // namespace reconstruct::kernels
