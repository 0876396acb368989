#pragma once

#include <cstdint>

#include "core/pose_graph.h"
#include "io/table.h"

namespace reconstruct {

/// An SE(3) graph in g2o's text format. Edges between nodes with consecutive ids are trusted; the rest are
/// loops.
struct G2oGraph {
  PoseGraph graph;
  std::vector<int64_t> ids;  ///< Of the nodes in the file, ascending. Empty stands for 0, 1, 2, ...
};

/// A file without vertices gets them by chaining its edges.
G2oGraph parse_g2o(const Table& table);
std::string g2o_text(const G2oGraph& content);

inline G2oGraph read_g2o(const fs::path& file) { return parse_g2o(Table(file)); }
inline void write_g2o(const fs::path& file, const G2oGraph& content) { write_file(file, g2o_text(content)); }

}  // namespace reconstruct
