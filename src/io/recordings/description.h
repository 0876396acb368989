#pragma once

#include "io/recordings/dataset.h"

namespace reconstruct {

/// What was found, where, and what was assumed, as lines of "what: how".
Words describe(const Dataset& dataset);

}  // namespace reconstruct
