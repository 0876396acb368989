#include "model/finish/front.h"

#include "model/cleaning.h"

namespace reconstruct {

Front::Front(const Mesh& mesh) : nodes_at_(mesh.vertices.size()) {
  const Points normals = smooth_normals(mesh);
  for (const std::vector<int32_t>& rim : rims_of(mesh)) {
    const int32_t first = size();
    const int32_t count = rim.size();
    for (int32_t i = 0; i < count; ++i) {
      nodes_at_[rim[i]].push_back(size());
      nodes_.push_back({rim[i], first + (i + count - 1) % count, first + (i + 1) % count,
                        (normals[rim[i]] + normals[rim[(i + 1) % count]]).normalized()});
    }
  }
  for (const Triangle& corners : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      if (!nodes_at_[corners[k]].empty() && !nodes_at_[corners[(k + 1) % 3]].empty())
        edges_.insert(key_of(corners[k], corners[(k + 1) % 3]));
    }
  }
}

bool Front::can_add(int32_t node, int32_t tip) const {
  const Node& start = nodes_[node];
  const Node& end = nodes_[start.next];
  const int32_t vertex = nodes_[tip].vertex;
  return (tip == start.previous || !edges_.contains(key_of(start.vertex, vertex))) &&
         (tip == end.next || !edges_.contains(key_of(end.vertex, vertex)));
}

void Front::link(int32_t from, int32_t to) {
  nodes_[from].next = to;
  nodes_[to].previous = from;
  edges_.insert(key_of(nodes_[from].vertex, nodes_[to].vertex));
}

int32_t Front::add(int32_t node, int32_t tip, const Eigen::Vector3f& normal) {
  const int32_t end = nodes_[node].next;
  const int32_t twin = size();
  nodes_.push_back({nodes_[tip].vertex, 0, 0, normal});
  nodes_at_[nodes_[tip].vertex].push_back(twin);
  nodes_[node].normal = normal;
  link(nodes_[tip].previous, twin);
  link(twin, end);
  link(node, tip);
  // Where the triangle lies against the rim, that now runs there and back.
  for (const int32_t from : {node, twin}) {
    const int32_t to = nodes_[from].next;
    if (nodes_[to].next == from) nodes_[from].next = nodes_[to].next = -1;
  }
  return twin;
}

}  // namespace reconstruct
