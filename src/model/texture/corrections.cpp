#include "model/texture/corrections.h"

#include "core/parallel.h"

namespace reconstruct {

std::vector<Correction> find_corrections(const ProbeViews& views, const ProbeShifts& shifts,
                                         const std::vector<Shot>& shots) {
  constexpr float kClipped = 245;
  constexpr float kColourSigma = 0.04F;  // Of the logarithm; and for dark colours,
  constexpr float kGreyNoise = 2;        // this many grey levels.
  constexpr float kNoiseEnergy = 8;      // Squared grey levels; a patch with less says nothing of blur.
  std::vector<std::vector<Reading<3>>> colours(shots.size());
  std::vector<std::vector<Reading<1>>> energies(shots.size());
  parallel_for(shots.size(), [&](size_t shot) {
    const Eigen::Array3f gain = shots[shot].gain.cast<float>();
    for (const ProbeView& view : views.by_shot[shot]) {
      const Eigen::Array3f colour = view.colour.array() + 1;
      const Eigen::Vector3f sigmas = kColourSigma + kGreyNoise / colour;
      if (colour.maxCoeff() < kClipped)
        colours[shot].push_back({view.probe, view.place, -(gain * colour / 128).log(),
                                 sigmas.cwiseAbs2().cwiseInverse().asDiagonal()});
      const float energy = gradient_energy(view.patch) + 1;
      using One = Eigen::Matrix<float, 1, 1>;
      energies[shot].push_back({view.probe, view.place, One(std::log(gain.mean() * std::sqrt(energy))),
                                One(25 * energy / (energy + kNoiseEnergy))});
    }
  });
  const std::vector<Field<2>> warps = shifts.fit_warps();
  const std::vector<Field<3>> gains =
      fit_fields(colours, views.triangles.size(), {.side = 5, .size = 0.2F, .step = 0.04F});
  const std::vector<Field<1>> sharpness =
      fit_fields(energies, views.triangles.size(), {.side = 2, .size = 0.5F, .step = 0.1F});
  std::vector<Correction> corrections;
  for (size_t i = 0; i < shots.size(); ++i) corrections.push_back({warps[i], gains[i], sharpness[i]});
  return corrections;
}

}  // namespace reconstruct
