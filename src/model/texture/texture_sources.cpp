#include "model/texture/texture_sources.h"

#include "core/progress.h"

namespace reconstruct {

Visibility TextureSources::visibility_of(size_t shot) const {
  const auto render = [&] { return Visibility(renderer, shots[shot], frames, camera_of(shot), false); };
  if (shot >= visibilities.size()) return render();
  if (!visibilities[shot]) visibilities[shot] = render();
  return *visibilities[shot];
}

void TextureSources::for_each(
    const std::string& task, const std::function<bool(size_t)>& wanted,
    const std::function<void(size_t, const Photograph&, const Visibility&)>& visit) const {
  std::vector<size_t> chosen;
  std::vector<int> chosen_frames;
  for (size_t i = 0; i < shots.size(); ++i) {
    if (!wanted(i)) continue;
    chosen.push_back(i);
    chosen_frames.push_back(shots[i].frame);
  }
  Frames as_ideal = frames;
  as_ideal.photograph_rays = nullptr;
  Progress progress(task, chosen.size());
  photographs.for_each(chosen_frames, [&](size_t i, const Photograph& photograph) {
    visit(chosen[i], photograph,
          photograph.corrected || photograph.masked
              ? Visibility(renderer, shots[chosen[i]], photograph.corrected ? as_ideal : frames,
                           photograph.camera, photograph.masked)
              : visibility_of(chosen[i]));
    progress.advance();
  });
}

}  // namespace reconstruct
