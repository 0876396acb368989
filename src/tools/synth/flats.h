#pragma once

#include "tools/synth/scene.h"

// Furnished flats with known plans, which docs/plans.md lists. The camera turns twice at a few places: first
// looking down, then up.
namespace reconstruct {

Scene l_shaped_flat(int frames, int variant);
Scene two_room_flat(int frames, int variant);
Scene slanted_flat(int frames, int variant);
Scene two_storey_flat(int frames, int variant);

}  // namespace reconstruct
