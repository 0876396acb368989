#include "tracking/colour_check.h"

#include <opencv2/imgproc.hpp>

#include "core/log.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

/// Edges that cross the rows of one frame. For those that cross its columns, the frame is transposed.
struct FrameEdges {
  cv::Mat1f in_colour;              ///< Strength, about 1 on average.
  std::vector<cv::Point> in_depth;  ///< The last pixels of a foreground.
  bool transposed = false;
};

/// Whether a surface ends at x and one further away follows, perhaps after the sensor's shadow.
bool ends_foreground(const float* inverse_depth, int x, int step) {
  constexpr int kWidestShadow = 5;       // pixels
  constexpr float kSameSurface = 0.03F;  // Of the inverse depth, between neighbouring pixels.
  constexpr float kBackground = 0.9F;    // Of the inverse depth: a tenth further away.
  const float own = inverse_depth[x];
  if (own <= 0 || std::abs(inverse_depth[x - step] - own) > kSameSurface * own) return false;
  for (int gap = 1; gap <= kWidestShadow; ++gap) {
    if (const float other = inverse_depth[x + gap * step]; other > 0) return other < kBackground * own;
  }
  return false;
}

FrameEdges find_edges(const cv::Mat1f& inverse_depth, const cv::Mat& grey, bool transposed) {
  // The gradient is clipped at this many grey levels per pixel, so that a few strong edges do not dominate.
  constexpr float kStrong = 20;
  constexpr double kBlur = 1.2;  // pixels: about the step of the search
  // In grey levels per pixel. It keeps a blank image from looking full of edges once it is normalised.
  constexpr double kNoiseFloor = 0.5;
  constexpr size_t kEdgePixels = 200;
  FrameEdges edges{.transposed = transposed};
  cv::Sobel(grey, edges.in_colour, CV_32F, 1, 0, 3, 1.0 / 8);
  cv::GaussianBlur(cv::min(cv::abs(edges.in_colour), kStrong), edges.in_colour, {}, kBlur);
  edges.in_colour /= cv::mean(edges.in_colour)[0] + kNoiseFloor;

  const int border = std::max(6, grey.cols / 25);
  for (int y = border; y < grey.rows - border; ++y) {
    for (int x = border; x < grey.cols - border; ++x) {
      if (ends_foreground(inverse_depth[y], x, 1) || ends_foreground(inverse_depth[y], x, -1))
        edges.in_depth.emplace_back(x, y);
    }
  }
  edges.in_depth = spread(edges.in_depth, kEdgePixels);
  return edges;
}

/// The mean colour edge under the depth edges, when those are zoomed about the centre and shifted by some
/// pixels.
double coincidence(const std::vector<FrameEdges>& all, float zoom, const cv::Point2f& shift) {
  std::vector<double> strengths;
  for (const FrameEdges& edges : all) {
    const cv::Mat1f& image = edges.in_colour;
    const cv::Point2f offset = (1 - zoom) / 2 * cv::Point2f(image.size()) +
                               (edges.transposed ? cv::Point2f(shift.y, shift.x) : shift);
    for (const cv::Point& pixel : edges.in_depth) {
      const cv::Point moved = zoom * cv::Point2f(pixel) + offset;
      strengths.push_back(
          image(std::clamp(moved.y, 0, image.rows - 1), std::clamp(moved.x, 0, image.cols - 1)));
    }
  }
  return mean(strengths);
}

std::vector<FrameEdges> sample_edges(const Frames& frames) {
  constexpr size_t kProbes = 16;
  const std::vector<int> photographed = frames.with_colour();
  const size_t count = std::min(kProbes, photographed.size());
  return parallel_map(2 * count, [&](size_t i) {
    const Frame frame = frames.load(photographed[i / 2 * photographed.size() / count], WithColour::kNo);
    const cv::Mat depth = as_mat(frame.inverse_depth);
    return i % 2 == 0 ? find_edges(depth, as_mat(frame.grey), false)
                      : find_edges(depth.t(), as_mat(frame.grey).t(), true);
  });
}

}  // namespace

std::optional<ColourOffset> find_colour_offset(const Frames& frames) {
  constexpr size_t kMinEdgePixels = 500;
  // The best offset must beat the images as recorded by this factor. The search gains less by chance.
  constexpr double kClearGain = 1.12;
  constexpr double kAboveChance = 1.3;  // Over the median of all trials; less means that no edges meet.
  constexpr int kStepsAcross = 7;  // The two lenses stand side by side, so the search is wider than high.
  constexpr int kStepsDown = 4;
  constexpr std::array kZooms{1.0F, 0.82F, 0.85F, 0.88F, 0.91F, 0.94F, 0.97F, 1.03F, 1.06F, 1.1F, 1.14F};
  const std::vector<FrameEdges> edges = sample_edges(frames);
  size_t edge_pixels = 0;
  for (const FrameEdges& of_frame : edges) edge_pixels += of_frame.in_depth.size();
  if (edge_pixels < kMinEdgePixels) return std::nullopt;

  const float step = std::max(frames.sensor.camera.width / 160.0F, 1.0F);  // pixels
  std::vector<double> all;
  double best = 0;
  ColourOffset offset;
  double as_recorded = 0;  // Registered sensors are off by up to a step too.
  for (const float zoom : kZooms) {
    for (int down = -kStepsDown; down <= kStepsDown; ++down) {
      for (int right = -kStepsAcross; right <= kStepsAcross; ++right) {
        all.push_back(coincidence(edges, zoom, step * cv::Point2f(right, down)));
        if (all.back() > best)
          std::tie(best, offset) =
              std::pair(all.back(), ColourOffset{zoom, step * Eigen::Vector2f(right, down)});
        if (zoom == 1 && std::abs(right) <= 1 && std::abs(down) <= 1)
          as_recorded = std::max(as_recorded, all.back());
      }
    }
  }

  log::debug("  colour edges under depth edges: {:.2f} as recorded, {:.2f} at best, {:.2f} by chance",
             as_recorded, best, median(all));
  return best > kClearGain * as_recorded && best > kAboveChance * median(all) ? std::optional(offset)
                                                                              : std::nullopt;
}

}  // namespace reconstruct
