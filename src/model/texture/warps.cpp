#include "model/texture/warps.h"

#include "core/parallel.h"

namespace reconstruct {

ProbeShifts::ProbeShifts(const ProbeViews& views)
    : triangles(views.triangles), readings(views.by_shot.size()), parallaxes(readings.size()) {
  std::vector<std::pair<float, const ProbeView*>> sharpest(triangles.size(), {-1, nullptr});
  for (const std::vector<ProbeView>& of_shot : views.by_shot) {
    for (const ProbeView& view : of_shot) {
      if (const float energy = gradient_energy(view.patch); energy > sharpest[view.probe].first)
        sharpest[view.probe] = {energy, &view};
    }
  }
  parallel_for(readings.size(), [&](size_t shot) {
    for (const ProbeView& view : views.by_shot[shot]) {
      const std::optional<PatchShift> found = find_shift(sharpest[view.probe].second->patch, view.patch);
      if (!found) continue;
      readings[shot].push_back(
          {view.probe, view.place, found->shift, found->information, view.texel_from_ray});
      parallaxes[shot].push_back(view.parallax);
    }
  });
}

std::vector<Field<2>> ProbeShifts::fit_warps() const {
  constexpr float kMilliradian = 1e-3F;
  return fit_fields(readings, triangles.size(),
                    {.side = 7, .size = 6 * kMilliradian, .step = 1.2F * kMilliradian});
}

}  // namespace reconstruct
