#pragma once

#include "model/solid/object.h"
#include "reconstruct/model.h"

namespace reconstruct {

/// The scanned object alone, as one closed piece in its own frame; see ScannedObject.
struct Solid {
  Mesh mesh;
  std::vector<ModelPiece>
      pieces;         ///< The same with the model's colours. What was never seen counts as filled.
  double volume = 0;  ///< m³
  double unseen = 0;  ///< The share of its area that was not measured, with the base.
  double base = 0;    ///< The share that lies on its support.
};

/// From an upright model, the full mesh that it was simplified from, and its cameras; see find_object().
Solid make_solid(const std::vector<ModelPiece>& model, const Mesh& full, const Trajectory& cameras,
                 const std::optional<Eigen::AlignedBox3f>& box);

}  // namespace reconstruct
