#pragma once

#include "kernels/pyramid.h"

namespace reconstruct {

/// What moves in one frame.
struct MoverMask {
  int frame = 0;
  std::vector<int> runs;  ///< The lengths of still and moving stretches in turn, row after row.
};

/// The things that move in a recording, on a coarse grid.
struct Movers {
  int width = 0;
  int height = 0;
  std::vector<MoverMask> masks;  ///< Ascending, and only for the frames that have any.

  /// Appends the mask of a later frame: `width` × `height` bytes, which are non-zero where something moves.
  void add(int frame, const uint8_t* mask);

  std::vector<int> frames() const;

  /// Their depth is dropped, and their colour marked as unseen.
  Frame removed_from(Frame frame, int position) const;

  /// The sum over the frames of the share of the view.
  double views_covered() const;
};

using Path = std::vector<FramePose>;

/// Compares a sample of frames along `path`, and returns those near any pair that a static scene does not
/// explain. A moving thing may have dragged the path along with it, so a mismatch of colour counts as well as
/// one of depth.
std::vector<int> suspect_frames(const Frames& frames, const Path& path);

/// Tracks the frames around the suspects again, with the nearer half of each suspect's view masked out, since
/// that is where a moving thing usually is. `track` is given those frames, and their part of the `known`
/// path.
Path path_of_background(const Frames& frames, const std::vector<int>& suspects, const Path& known,
                        const std::function<Path(const Frames&, const Path&)>& track);

/// Masks the surfaces that violate the free space of frames shortly before or after; see moving_in().
Movers find_movers(const Frames& frames, const std::vector<int>& suspects, const std::vector<Path>& paths);

/// The share of the depth of some frames that their neighbours confirm along a path, less the share that they
/// see through. No mask counts, so a path gains nothing by what it leaves out.
std::vector<double> shares_explained(const Frames& frames, const std::vector<int>& some, const Path& path);

}  // namespace reconstruct
