#pragma once

#include <unordered_set>

#include "model/surface.h"

namespace reconstruct {

/// The rims of a mesh, while triangles are added to them. A rim may pass a vertex several times, and has a
/// node for each time. Seen from outside, the gap lies to the left of the way from a node to the next.
class Front {
 public:
  struct Node {
    int32_t vertex = 0;
    int32_t previous = 0;
    int32_t next = 0;        ///< Negative once the node has left the rim.
    Eigen::Vector3f normal;  ///< Of the surface that ends at the edge to the next node.

    bool is_open() const { return next >= 0; }
  };

  explicit Front(const Mesh& mesh);

  int32_t size() const { return nodes_.size(); }
  const Node& operator[](int32_t node) const { return nodes_[node]; }
  const std::vector<int32_t>& nodes_at(int32_t vertex) const { return nodes_at_[vertex]; }

  void turn_to(int32_t node, const Eigen::Vector3f& normal) { nodes_[node].normal = normal; }

  /// Whether the triangle on the edge from `node`, with its tip at `tip`, would repeat no edge of the mesh.
  bool can_add(int32_t node, int32_t tip) const;

  /// Moves the rim past that triangle, which faces `normal`. The edge to the tip is then that of `node`, and
  /// the edge from it that of the node which is returned.
  int32_t add(int32_t node, int32_t tip, const Eigen::Vector3f& normal);

 private:
  static uint64_t key_of(int32_t a, int32_t b) {
    return static_cast<uint64_t>(std::min(a, b)) << 32 | static_cast<uint32_t>(std::max(a, b));
  }
  void link(int32_t from, int32_t to);

  std::vector<Node> nodes_;
  std::vector<std::vector<int32_t>> nodes_at_;
  std::unordered_set<uint64_t> edges_;  ///< Those between vertices of the rims.
};

}  // namespace reconstruct
