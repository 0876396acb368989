#include "model/texture/atlas.h"

#include <numeric>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/parallel.h"

namespace reconstruct {
namespace {

struct Page {
  Eigen::Vector2i size = Eigen::Vector2i::Zero();
  std::vector<std::pair<size_t, Eigen::Vector2i>> charts;  ///< Each with its top left corner.
};

/// Shelf packing, with the tallest charts first.
std::vector<Page> lay_out(const std::vector<Chart>& charts) {
  constexpr int kMaxSide = 4096;
  constexpr int kBlock = 16;  // JPEG's
  std::vector<size_t> order(charts.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return charts[a].size.y() > charts[b].size.y(); });
  double area = 0;
  for (const Chart& chart : charts) area += chart.size.prod();
  int width = Chart::kMaxSide;
  while (width < kMaxSide && width < std::sqrt(area)) width *= 2;

  std::vector<Page> pages(1);
  Eigen::Vector2i next = Eigen::Vector2i::Zero();
  for (const size_t chart : order) {
    const Eigen::Vector2i& size = charts[chart].size;
    if (next.x() + size.x() > width) next << 0, pages.back().size.y();
    if (next.y() + size.y() > kMaxSide) {
      pages.emplace_back();
      next.setZero();
    }
    pages.back().charts.emplace_back(chart, next);
    pages.back().size << width, std::max(pages.back().size.y(), next.y() + size.y());
    next.x() += size.x();
  }
  for (Page& page : pages) page.size.y() = (page.size.y() + kBlock - 1) / kBlock * kBlock;
  return pages;
}

/// Inpaints the space between the charts. Left black, it would darken their edges in a viewer's mipmaps, and
/// enlarge the JPEG.
void fill_between(cv::Mat3b image, const cv::Mat1b& covered) {
  if (std::min(image.rows, image.cols) < 4) return;
  const cv::Size half(image.cols / 2, image.rows / 2);
  cv::Mat3b small;
  cv::Mat1b part;
  cv::resize(image, small, half, 0, 0, cv::INTER_AREA);
  cv::resize(covered, part, half, 0, 0, cv::INTER_AREA);
  for (int y = 0; y < half.height; ++y) {
    for (int x = 0; x < half.width; ++x) {
      if (part(y, x) == 0 || part(y, x) == 255) continue;
      small(y, x) *= 255.0 / part(y, x);
      part(y, x) = 255;
    }
  }
  fill_between(small, part);
  for (int y = 0; y < image.rows; ++y) {
    for (int x = 0; x < image.cols; ++x) {
      if (covered(y, x) == 0)
        image(y, x) = small(std::min(y / 2, half.height - 1), std::min(x / 2, half.width - 1));
    }
  }
}

ModelPiece make_piece(const Page& page, const Mesh& mesh, const Points& moved, size_t filled,
                      const std::vector<Chart>& charts, const ChartPainter& paint) {
  ModelPiece piece{.texture = {page.size.x(), page.size.y()}};
  Image<uint8_t> covered(page.size.x(), page.size.y());
  parallel_for(page.charts.size(),
               [&](size_t i) { paint(page.charts[i].first, page.charts[i].second, piece.texture, covered); });
  fill_between(as_mat(piece.texture), as_mat(covered));

  std::vector<int32_t> numbers(mesh.vertices.size(), -1);
  std::vector<Triangle> last;
  for (const auto& [chart, corner] : page.charts) {
    const int32_t first = piece.vertices.size();  // Lower numbers are those of other charts.
    for (const int32_t triangle : charts[chart].triangles) {
      const bool is_filled = triangle + filled >= mesh.triangles.size();
      for (int32_t& vertex : (is_filled ? last : piece.triangles).emplace_back(mesh.triangles[triangle])) {
        if (numbers[vertex] < first) {
          numbers[vertex] = piece.vertices.size();
          const Eigen::Vector3f& point = moved[vertex];
          const Eigen::Array2f texel = charts[chart].texel_of(mesh.vertices[vertex]) + corner.cast<float>();
          piece.vertices.push_back({point.x(), point.y(), point.z()});
          piece.texture_coordinates.push_back(
              {(texel.x() + 0.5F) / page.size.x(), (texel.y() + 0.5F) / page.size.y()});
        }
        vertex = numbers[vertex];
      }
    }
  }
  piece.filled = last.size();
  piece.triangles.insert(piece.triangles.end(), last.begin(), last.end());
  return piece;
}

}  // namespace

std::vector<ModelPiece> pack_atlas(const Mesh& mesh, const Points& moved, size_t filled,
                                   const std::vector<Chart>& charts, const ChartPainter& paint) {
  std::vector<ModelPiece> pieces;
  for (const Page& page : lay_out(charts))
    pieces.push_back(make_piece(page, mesh, moved, filled, charts, paint));
  return pieces;
}

ModelPiece plain_piece(const Mesh& mesh, size_t filled) {
  ModelPiece piece{.triangles = mesh.triangles, .filled = filled};
  for (const Eigen::Vector3f& vertex : mesh.vertices)
    piece.vertices.push_back({vertex.x(), vertex.y(), vertex.z()});
  return piece;
}

}  // namespace reconstruct
