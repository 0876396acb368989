#pragma once

#include <Eigen/Core>
#include <vector>

#include "reconstruct/rig.h"

namespace reconstruct {

/// A smooth field of D values over a photograph, interpolated bilinearly between the nodes of a grid.
template <int D>
struct Field {
  using Value = Eigen::Matrix<float, D, 1>;

  int side = 2;  ///< Nodes, across and down.
  Eigen::VectorXf values = Eigen::VectorXf::Zero(4 * D);

  /// The four nodes around a place, each with its weight. Places run from 0 to 1 over the image.
  static std::array<std::pair<int, float>, 4> nodes_around(const Eigen::Vector2f& place, int side) {
    const Eigen::Array2f at = place.array().max(0).min(0.9999F) * (side - 1);
    const Eigen::Array2i node = at.cast<int>();
    const Eigen::Array2f part = at - node.cast<float>();
    const int first = node.x() + side * node.y();
    return {{{first, (1 - part.x()) * (1 - part.y())},
             {first + 1, part.x() * (1 - part.y())},
             {first + side, (1 - part.x()) * part.y()},
             {first + side + 1, part.prod()}}};
  }

  Value at(const Eigen::Vector2f& place) const {
    Value sum = Value::Zero();
    for (const auto& [node, weight] : nodes_around(place, side))
      sum += weight * values.template segment<D>(D * node);
    return sum;
  }
};

/// Where a ray (x/z, y/z) meets the image, from 0 to 1.
inline Eigen::Vector2f place_in(const Camera& camera, const Eigen::Vector2f& ray) {
  return {(camera.fx * ray.x() + camera.cx) / camera.width,
          (camera.fy * ray.y() + camera.cy) / camera.height};
}

/// What one shot measures at one probe: value = effect·field(place) + the probe's own, unknown value.
template <int D>
struct Reading {
  using Matrix = Eigen::Matrix<float, D, D>;

  int probe = 0;
  Eigen::Vector2f place;
  typename Field<D>::Value value;
  Matrix information;
  Matrix effect = Matrix::Identity();
};

/// What is expected of a field, as standard deviations.
struct FieldPrior {
  int side = 2;
  float size = 1;  ///< Of a node's values.
  float step = 1;  ///< Between neighbouring nodes.
};

/// Fits a field for each shot so that the shots' readings of each probe agree, with robust weights. What all
/// shots have in common is attributed to the probes, so the fields stay small. D may be from 1 to 3.
template <int D>
std::vector<Field<D>> fit_fields(const std::vector<std::vector<Reading<D>>>& by_shot, size_t probes,
                                 const FieldPrior& prior);

}  // namespace reconstruct
