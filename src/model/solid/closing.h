#pragma once

#include "model/solid/object.h"

namespace reconstruct {

/// One watertight piece through the object's points, with a flat base at y = 0. Where there are none, the
/// signed distance is diffused across the gap (Davis et al. 2002), which spans it like a soap film.
Surface closed_surface(const ScannedObject& object);

}  // namespace reconstruct
