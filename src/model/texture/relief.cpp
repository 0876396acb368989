#include "model/texture/relief.h"

#include "model/cleaning.h"

namespace reconstruct {
namespace {

/// A height in metres times its information, and that information.
using WeightedRise = Eigen::Array2f;

/// For each probe, solves shift − warp = offset + parallax · rise over its views, with Cauchy weights.
std::vector<WeightedRise> rises_of_probes(const ProbeShifts& shifts) {
  constexpr float kUnit = 1e-3F;  // m, so that the three unknowns are alike in size
  const std::vector<Field<2>> warps = shifts.fit_warps();
  const size_t count = shifts.triangles.size();
  std::vector<Eigen::Vector3f> fits(count, Eigen::Vector3f::Zero());
  std::vector<WeightedRise> rises(count);
  for (int round = 0; round < 3; ++round) {
    std::vector<Eigen::Matrix3f> hessians(count, 1e-3F * Eigen::Matrix3f::Identity());
    std::vector<Eigen::Vector3f> pulls(count, Eigen::Vector3f::Zero());
    for (size_t shot = 0; shot < warps.size(); ++shot) {
      for (size_t i = 0; const Reading<2>& reading : shifts.readings[shot]) {
        Eigen::Matrix<float, 2, 3> jacobian;
        jacobian << Eigen::Matrix2f::Identity(), kUnit * shifts.parallaxes[shot][i++];
        const Eigen::Vector2f left = reading.value - reading.effect * warps[shot].at(reading.place);
        const Eigen::Vector2f residual = left - jacobian * fits[reading.probe];
        const float misfit = round == 0 ? 0 : residual.dot(reading.information * residual);
        const Eigen::Matrix<float, 3, 2> weighted =
            jacobian.transpose() * reading.information / (1 + misfit / 4);
        hessians[reading.probe] += weighted * jacobian;
        pulls[reading.probe] += weighted * left;
      }
    }
    for (size_t i = 0; i < count; ++i) {
      const Eigen::Matrix3f covariance = hessians[i].inverse();
      fits[i] = covariance * pulls[i];
      rises[i] = WeightedRise(kUnit * fits[i][2], 1) / (kUnit * kUnit * covariance(2, 2));
      if (!rises[i].allFinite() || rises[i][1] < 0) rises[i].setZero();
    }
  }
  return rises;
}

/// Jacobi sweeps towards the field that is near what is `wanted` at each vertex, and has little slope.
std::vector<float> smooth_rises(const Mesh& mesh, const std::vector<WeightedRise>& wanted) {
  constexpr float kSlope = 0.1F;  // Its standard deviation along an edge. A wall looks lumpy with more.
  constexpr int kSweeps = 30;
  std::vector<Eigen::Array3f> stiffnesses(mesh.triangles.size());
  for (size_t i = 0; const auto& [a, b, c] : mesh.triangles) {
    const Points& at = mesh.vertices;
    const Eigen::Array3f lengths((at[b] - at[a]).norm(), (at[c] - at[b]).norm(), (at[a] - at[c]).norm());
    stiffnesses[i++] = ((kSlope * lengths).square() + 1e-10F).inverse();
  }
  std::vector<float> rises(wanted.size());
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    std::vector<WeightedRise> sums = wanted;
    for (size_t i = 0; i < stiffnesses.size(); ++i) {
      for (int k = 0; k < 3; ++k)
        sums[mesh.triangles[i][k]] +=
            stiffnesses[i][k] * WeightedRise(rises[mesh.triangles[i][(k + 1) % 3]], 1);
    }
    for (size_t i = 0; i < rises.size(); ++i) rises[i] = sums[i][0] / sums[i][1];
  }
  return rises;
}

}  // namespace

void fit_relief(const std::vector<Ranking>& rankings, ProbeShifts& shifts, Mesh& mesh) {
  constexpr float kUsualRise = 10;  // In pixels of the photographs: about the error of a phone's depth.
  // The warps take up a part of the parallax at first, and give it back once the surface has moved.
  constexpr int kRounds = 2;
  const Points normals = vertex_normals(mesh);
  std::vector<WeightedRise> priors(normals.size());
  for (size_t i = 0; i < priors.size(); ++i)
    priors[i] = {0, std::pow(kUsualRise * rankings[i].entries.front().pixel, -2.0F)};
  for (const std::vector<int32_t>& rim : rims_of(mesh)) {
    for (const int32_t vertex : rim) priors[vertex] = {0, INFINITY};
  }
  for (int round = 0; round < kRounds; ++round) {
    std::vector<WeightedRise> wanted = priors;
    for (size_t probe = 0; const WeightedRise& rise : rises_of_probes(shifts)) {
      for (const int32_t corner : mesh.triangles[shifts.triangles[probe++]]) wanted[corner] += rise / 3;
    }
    const std::vector<float> rises = smooth_rises(mesh, wanted);
    for (size_t i = 0; i < rises.size(); ++i) mesh.vertices[i] += rises[i] * normals[i];
    for (size_t shot = 0; shot < shifts.readings.size(); ++shot) {
      for (size_t i = 0; Reading<2> & reading : shifts.readings[shot]) {
        const auto [a, b, c] = mesh.triangles[shifts.triangles[reading.probe]];
        reading.value -= (rises[a] + rises[b] + rises[c]) / 3 * shifts.parallaxes[shot][i++];
      }
    }
  }
}

}  // namespace reconstruct
