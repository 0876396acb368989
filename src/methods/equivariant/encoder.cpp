#include "methods/equivariant/encoder.h"

#include <cstring>

#include "core/error.h"
#include "methods/built_in_files.h"

namespace reconstruct {
namespace {

constexpr std::array kNeighbourWidths{0.12F, 0.25F, 0.5F, 1.0F};

/// The x, y and z of some channels: each is points × channels.
using Channels = std::array<Eigen::MatrixXf, 3>;

struct LocalMoments {
  LocalMoments(const Eigen::MatrixX3f& points, const Eigen::VectorXf& masses, float width)
      : average(gaussian_between(points, points, width).matrix() * masses.asDiagonal()) {
    average.array().colwise() /= average.rowwise().sum().array().eval();
    const Eigen::MatrixXf mean = average * points;
    offsets = (mean - points) / width;
    for (int a = 0; a < 3; ++a)
      spread[a] = (average * (points.col(a).asDiagonal() * points) - mean.col(a).asDiagonal() * mean) /
                  (width * width);
  }

  Eigen::MatrixXf average;  ///< Takes values at the points to their means over the neighbours.
  Eigen::MatrixXf offsets;
  Channels spread;  ///< The neighbours' covariance.
};

Eigen::ArrayXXf dot_channels(const Channels& a, const Channels& b) {
  return a[0].cwiseProduct(b[0]) + a[1].cwiseProduct(b[1]) + a[2].cwiseProduct(b[2]);
}

/// The vector neuron's ReLU removes the part of the value that opposes the gate. The cross product makes the
/// features sensitive to handedness.
Channels apply_layer(const Eigen::MatrixXf& weights, const LocalMoments& around, const Channels& anchors,
                     const Channels& in) {
  constexpr float kTiny = 1e-6F;
  const Eigen::Index count = weights.cols() / 3;
  Channels value;
  Channels gate;
  Channels twist;
  for (int a = 0; a < 3; ++a) {
    Eigen::MatrixXf stretched = Eigen::MatrixXf::Zero(in[a].rows(), in[a].cols());
    for (int b = 0; b < 3; ++b) stretched += around.spread[a].col(b).asDiagonal() * in[b];
    Eigen::MatrixXf inputs(in[a].rows(), weights.rows());
    inputs << in[a], around.average * in[a], stretched, anchors[a];
    const Eigen::MatrixXf mixed = inputs * weights;
    value[a] = mixed.leftCols(count);
    gate[a] = mixed.middleCols(count, count);
    twist[a] = mixed.rightCols(count);
  }
  const Eigen::MatrixXf against = dot_channels(value, gate).min(0) / (dot_channels(gate, gate) + kTiny);
  for (int a = 0; a < 3; ++a) {
    const int b = (a + 1) % 3;
    const int c = (a + 2) % 3;
    value[a] +=
        gate[b].cwiseProduct(twist[c]) - gate[c].cwiseProduct(twist[b]) - against.cwiseProduct(gate[a]);
    if (in[a].cols() == count) value[a] += in[a];
  }
  const Eigen::ArrayXf norms = (dot_channels(value, value).rowwise().sum() + kTiny).sqrt();
  for (Eigen::MatrixXf& axis : value) axis.array().colwise() /= norms;
  return value;
}

}  // namespace

VectorEncoder::VectorEncoder() : VectorEncoder(built_in_encoder(), "the built-in encoder") {}

VectorEncoder::VectorEncoder(std::string_view bytes, const std::string& name) {
  constexpr uint32_t kMost = 256;  // Channels, and layers.
  if (!bytes.starts_with("RVN1")) reject_file(name, "does not hold an encoder's weights in format RVN1");
  bytes.remove_prefix(4);
  const auto take = [&](auto* values, size_t count) {
    if (bytes.size() < count * sizeof *values) reject_file(name, "is cut short");
    std::memcpy(values, bytes.data(), count * sizeof *values);
    bytes.remove_prefix(count * sizeof *values);
  };
  std::array<uint32_t, 2> sizes{};
  take(sizes.data(), sizes.size());
  const auto [channels, layers] = sizes;
  if (std::min(channels, layers) == 0 || std::max(channels, layers) > kMost) reject_file(name, "is damaged");
  for (size_t i = 0; i < layers; ++i) {
    Layer& layer = layers_.emplace_back();
    take(&layer.width, 1);
    Descriptors rows(3 * (i == 0 ? kNeighbourWidths.size() : channels) + kNeighbourWidths.size(),
                     3 * channels);
    take(rows.data(), rows.size());
    layer.weights = rows;
    if (layer.width >= kNeighbourWidths.size() || !rows.allFinite()) reject_file(name, "is damaged");
  }
  if (!bytes.empty()) reject_file(name, "is damaged");
}

VectorCloud VectorEncoder::operator()(const Points& points) const {
  // A point with this share of the mean number of neighbours gets half the mass.
  constexpr float kLonely = 0.3F;
  VectorCloud cloud{Eigen::MatrixX3f(points.size(), 3)};
  for (int i = 0; i < cloud.size(); ++i) cloud.points.row(i) = points[i];
  const Eigen::MatrixX3f centred = cloud.points.rowwise() - cloud.points.colwise().mean();
  const Eigen::ArrayXf crowding =
      (gaussian_between(centred, centred, kNeighbourWidths[0]).rowwise().sum() - 1).max(0) + 1e-3F;
  cloud.masses = crowding.square() / (crowding.square() + std::pow(kLonely * crowding.mean(), 2.0F));

  std::vector<LocalMoments> surroundings;
  Channels anchors;
  anchors.fill(Eigen::MatrixXf(cloud.size(), kNeighbourWidths.size()));
  for (size_t i = 0; i < kNeighbourWidths.size(); ++i) {
    const LocalMoments& around = surroundings.emplace_back(centred, cloud.masses, kNeighbourWidths[i]);
    for (int a = 0; a < 3; ++a) anchors[a].col(i) = around.offsets.col(a);
  }
  Channels vectors = anchors;
  for (const Layer& layer : layers_)
    vectors = apply_layer(layer.weights, surroundings[layer.width], anchors, vectors);
  cloud.vectors.resize(cloud.size(), 3 * vectors[0].cols());
  cloud.vectors << vectors[0], vectors[1], vectors[2];
  return cloud;
}

VectorCloud VectorCloud::first(int count) const {
  count = std::min(count, size());
  return {points.topRows(count), masses.head(count), vectors.topRows(count)};
}

VectorCloud VectorCloud::moved(const Pose& target_from_source) const {
  const Eigen::Matrix3f turn = target_from_source.linear().cast<float>().transpose();
  VectorCloud result = *this;
  result.points = (points * turn).rowwise() + target_from_source.translation().cast<float>().transpose();
  const Eigen::Index all = vectors.size() / 3;
  Eigen::MatrixX3f::Map(result.vectors.data(), all, 3) = Eigen::MatrixX3f::Map(vectors.data(), all, 3) * turn;
  return result;
}

Features invariant_features(const VectorCloud& cloud) {
  const int channels = cloud.channels();
  Features features{{}, Descriptors(cloud.size(), channels * (channels + 1) / 2)};
  for (int i = 0; i < cloud.size(); ++i) {
    features.points.emplace_back(cloud.points.row(i));
    const Eigen::Matrix3Xf own = cloud.vectors_of(i);
    for (int a = 0, next = 0; a < channels; ++a) {
      for (int b = a; b < channels; ++b)
        features.descriptors(i, next++) =
            (a == b ? 1 : std::numbers::sqrt2_v<float>)*own.col(a).dot(own.col(b));
    }
    features.descriptors.row(i).normalize();
  }
  return features;
}

Eigen::ArrayXXf gaussian_between(const Eigen::MatrixX3f& a, const Eigen::MatrixX3f& b, float width) {
  constexpr float kLeastExponent = -30;  // Smaller values would become denormal, and slow.
  Eigen::ArrayXXf values(a.rows(), b.rows());
  for (int j = 0; j < b.rows(); ++j) {
    const auto along = [&](int axis) { return (a.col(axis).array() - b(j, axis)).square(); };
    values.col(j) = ((along(0) + along(1) + along(2)) * (-0.5F / (width * width))).max(kLeastExponent).exp();
  }
  return values;
}

}  // namespace reconstruct
