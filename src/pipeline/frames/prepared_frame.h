#pragma once

#include "pipeline/stored/records.h"
#include "reconstruct/error.h"

namespace reconstruct {

/// Thrown for a frame that is sound, but has no usable depth.
struct EmptyFrame : InputError {
  using InputError::InputError;
};

/// One frame after preprocessing.
struct PreparedFrame {
  /// Throws InputError when the frame is unusable.
  PreparedFrame(RecordedFrame recorded, const Rectifier& rectifier, const PreprocessOptions& options,
                const Backend& backend);

  Frame images;
  FrameSummary summary;
};

}  // namespace reconstruct
