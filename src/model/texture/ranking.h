#pragma once

#include "model/texture/texture_sources.h"

namespace reconstruct {

/// The shots that show a vertex best.
struct Ranking {
  static constexpr size_t kLength = 6;

  struct Entry {
    float quality = 0;  ///< 0 leaves the place empty.
    int32_t shot = 0;
    float pixel = 0;  ///< What one pixel of the photograph covers there, seen squarely, m.

    auto operator<=>(const Entry&) const = default;
  };

  std::array<Entry, kLength> entries;  ///< The best first.

  float quality_of(int shot) const;
};

/// Quality is the pixels per metre of surface, times the shot's trust and its visibility.
std::vector<Ranking> rank_shots(const TextureSources& sources);

/// Turns qualities into the weights of a blend. They sum to 1, and fade out as a shot falls behind the best
/// few, so the texture changes from one photograph to the next without a seam.
Ranking blend_weights(Ranking ranking);

/// The shots that any corner of a triangle has, ascending.
std::vector<int> shots_of(const Triangle& corners, const std::vector<Ranking>& rankings);

/// The finest pixel among the best shots of a triangle's corners; 0 if it has none.
float pixel_on(const Triangle& corners, const std::vector<Ranking>& rankings);

}  // namespace reconstruct
