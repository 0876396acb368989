#include "io/results/g2o.h"

#include <Eigen/Cholesky>
#include <map>

#include "core/error.h"
#include "io/results/trajectory_file.h"

namespace reconstruct {
namespace {

constexpr std::string_view kVertex = "VERTEX_SE3:QUAT";
constexpr std::string_view kOffset = "PARAMS_SE3OFFSET";
constexpr std::string_view kOffsetEdge = "EDGE_SE3_OFFSET";
constexpr std::string_view kEdge = "EDGE_SE3:QUAT";

/// g2o's rotation error is the quaternion's vector part, which is half of ours.
Matrix6 with_rotation_scaled(Matrix6 information, double factor) {
  information.rightCols<3>() *= factor;
  information.bottomRows<3>() *= factor;
  return information;
}

struct FileEdge {
  int64_t source;
  int64_t target;
  PoseEdge edge;
  size_t row;
};

int64_t id_in(const Table& table, size_t row, double value) {
  if (value != std::floor(value) || std::abs(value) > 1e15)
    table.reject_row(row, fmt::format("{} is not a vertex id", value));
  return static_cast<int64_t>(value);
}

Pose pose_in(const Table& table, size_t row, std::span<const double> values) {
  const std::optional<Pose> pose = pose_from_quaternion_row(values);
  if (!pose) table.reject_row(row, "qx qy qz qw is not a unit quaternion");
  return *pose;
}

/// From two ids, a pose and the upper triangle of the information.
FileEdge edge_in(const Table& table, size_t row, const std::vector<double>& values) {
  Matrix6 information;
  for (int i = 0, next = 9; i < 6; ++i) {
    for (int j = i; j < 6; ++j) information(i, j) = information(j, i) = values[next++];
  }
  const double rounding = 1e-6 * std::abs(information.trace()) + 1e-30;
  if ((information + rounding * Matrix6::Identity()).llt().info() != Eigen::Success)
    table.reject_row(row, "the information matrix is not positive semi-definite");
  if (values[0] == values[1]) table.reject_row(row, "the edge joins a vertex to itself");
  return {id_in(table, row, values[0]),
          id_in(table, row, values[1]),
          {.source_from_target = pose_in(table, row, std::span(values).subspan(2)),
           .information = with_rotation_scaled(information, 0.5)},
          row};
}

/// An edge between two sensors, each at an offset from its vertex, as one between the vertices.
FileEdge offset_edge_in(const Table& table, size_t row, const std::map<int64_t, Pose>& offsets) {
  std::vector<double> values = table.numbers(row, 4 + 7 + 21, 1);
  const auto offset = [&](double id) {
    if (!offsets.contains(id_in(table, row, id)))
      table.reject_row(row, fmt::format("there is no {} {}", kOffset, id));
    return offsets.at(id_in(table, row, id));
  };
  const Pose source_from_sensor = offset(values[2]);
  const Pose sensor_from_target = offset(values[3]).inverse();
  values.erase(values.begin() + 2, values.begin() + 4);
  FileEdge read = edge_in(table, row, values);
  read.edge.source_from_target = source_from_sensor * read.edge.source_from_target * sensor_from_target;
  read.edge.information =
      adjoint(sensor_from_target).transpose() * read.edge.information * adjoint(sensor_from_target);
  return read;
}

std::map<int64_t, Pose> chained(std::vector<FileEdge> edges) {
  const auto order = [](const FileEdge& e) {
    return std::pair(std::max(e.source, e.target), std::abs(e.source - e.target));
  };
  std::stable_sort(edges.begin(), edges.end(),
                   [&](const FileEdge& a, const FileEdge& b) { return order(a) < order(b); });
  std::map<int64_t, Pose> poses;
  for (const auto& [source, target, edge, row] : edges) {
    const Pose earlier = poses.try_emplace(std::min(source, target), Pose::Identity()).first->second;
    poses.try_emplace(
        std::max(source, target),
        earlier * (source < target ? edge.source_from_target : edge.source_from_target.inverse()));
  }
  return poses;
}

}  // namespace

G2oGraph parse_g2o(const Table& table) {
  std::map<int64_t, Pose> vertices;
  std::map<int64_t, Pose> offsets;
  std::vector<FileEdge> edges;
  for (size_t row = 0; row < table.size(); ++row) {
    const std::string_view tag = table.fields(row).front();
    if (tag == kVertex) {
      const std::vector<double> values = table.numbers(row, 1 + 7, 1);
      const Pose pose = pose_in(table, row, std::span(values).subspan(1));
      const Pose& stored = vertices.try_emplace(id_in(table, row, values[0]), pose).first->second;
      if (!stored.isApprox(pose)) table.reject_row(row, "this vertex was given before, with another pose");
    } else if (tag == kEdge) {
      edges.push_back(edge_in(table, row, table.numbers(row, 2 + 7 + 21, 1)));
    } else if (tag == kOffset) {
      const std::vector<double> values = table.numbers(row, 1 + 7, 1);
      offsets[id_in(table, row, values[0])] = pose_in(table, row, std::span(values).subspan(1));
    } else if (tag == kOffsetEdge) {
      edges.push_back(offset_edge_in(table, row, offsets));
    } else if (tag != "FIX") {
      table.reject_row(row, fmt::format("'{:.40}' is not supported, only {} and {}", tag, kVertex, kEdge));
    }
  }
  if (vertices.empty()) vertices = chained(edges);
  if (vertices.empty()) reject_file(table.file(), "holds no graph");

  G2oGraph content;
  for (const auto& [id, pose] : vertices) {
    content.ids.push_back(id);
    content.graph.world_from_node.push_back(pose);
  }
  for (FileEdge& read : edges) {
    const auto node_of = [&](int64_t id) {
      if (!vertices.contains(id)) table.reject_row(read.row, fmt::format("there is no vertex {}", id));
      return static_cast<int>(std::lower_bound(content.ids.begin(), content.ids.end(), id) -
                              content.ids.begin());
    };
    read.edge.source = node_of(read.source);
    read.edge.target = node_of(read.target);
    read.edge.is_loop = std::abs(read.edge.source - read.edge.target) != 1;
    content.graph.edges.push_back(read.edge);
  }
  return content;
}

std::string g2o_text(const G2oGraph& content) {
  const auto id = [&](int64_t node) { return content.ids.empty() ? node : content.ids[node]; };
  std::string text;
  for (int node = 0; node < std::ssize(content.graph.world_from_node); ++node) {
    text += fmt::format("{} {} {}\n", kVertex, id(node), quaternion_row(content.graph.world_from_node[node]));
  }
  for (const PoseEdge& edge : content.graph.edges) {
    text += fmt::format("{} {} {} {}", kEdge, id(edge.source), id(edge.target),
                        quaternion_row(edge.source_from_target));
    const Matrix6 information = with_rotation_scaled(edge.information, 2);
    for (int i = 0; i < 6; ++i) {
      for (int j = i; j < 6; ++j) text += fmt::format(" {}", information(i, j));
    }
    text += '\n';
  }
  return text;
}

}  // namespace reconstruct
