#pragma once

#include <mutex>
#include "model/texture/charts.h"
#include "model/texture/corrections.h"

namespace reconstruct {

/// The texels of some charts, on which photographs are blended. It keeps references to its arguments.
class Canvas {
 public:
  /// `weights` are those of blend_weights(), at each vertex. The charts and the visibilities know `mesh`,
  /// and the photographs show its vertices at `moved`.
  Canvas(const Mesh& mesh, const Points& moved, const std::vector<Chart>& charts,
         const std::vector<Ranking>& weights, size_t shots);

  bool needs(size_t shot) const { return !triangles_of_shot_[shot].empty(); }

  /// From any thread. The sums are whole numbers, so their order does not matter.
  void paint(size_t number, const Shot& shot, const Correction& correction, const Photograph& photograph,
             const Visibility& visibility);

  /// Writes a chart with its top left corner at `corner`, and marks its texels in `covered`. Where no
  /// photograph reached, the colours of the mesh's vertices stand in.
  void copy_chart(size_t chart, const Eigen::Vector2i& corner, Image<Rgb>& page,
                  Image<uint8_t>& covered) const;

 private:
  struct Texels {
    const Chart* chart = nullptr;
    std::span<const TexelRun> runs;
    size_t first = 0;  ///< In `sums_`.
  };

  const Mesh& mesh_;
  const Points& moved_;
  const std::vector<Chart>& charts_;
  const std::vector<Ranking>& weights_;
  std::vector<Texels> texels_;  ///< By triangle.
  std::vector<std::vector<int32_t>> triangles_of_shot_;
  std::array<std::mutex, 256> guards_;  ///< Each for the sums of some triangles.
  std::vector<uint64_t> sums_;          ///< 16 bits each: weighted red, blue and green, and the weight.
};

}  // namespace reconstruct
