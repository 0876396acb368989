#pragma once

#include <optional>

#include "core/cloud.h"
#include "registration/view.h"

namespace reconstruct {

/// A frame that the tracker holds, and what its methods have derived from it so far.
class HeldFrame {
 public:
  HeldFrame(int position, Pyramid pyramid, Image<Rgb> colour)
      : index(position), pyramid_(std::move(pyramid)), colour_(std::move(colour)) {}

  const Pyramid& pyramid() const { return view_ ? view_->pyramid : pyramid_; }
  const View& view(int samples);
  const Features& features();
  /// Needs the colour image.
  const Cloud& corners();

  const int index;

 private:
  Pyramid pyramid_;
  Image<Rgb> colour_;
  std::optional<View> view_;
  std::optional<Features> features_;
  std::optional<Cloud> corners_;
};

}  // namespace reconstruct
