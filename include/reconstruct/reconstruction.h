#pragma once

#include <string>

#include "reconstruct/control.h"
#include "reconstruct/error.h"
#include "reconstruct/model.h"
#include "reconstruct/options.h"
#include "reconstruct/recording.h"
#include "reconstruct/verdict.h"

namespace reconstruct {

struct CameraPose {
  size_t frame = 0;  ///< The position in the recording, from 0.
  double time = 0;
  /// The pose of the depth camera, or of the colour camera where the rig has an offset between the two.
  Matrix4 world_from_camera = kIdentity;
};

struct TriangleMesh {
  std::vector<std::array<float, 3>> vertices;
  std::vector<Rgb> colours;  ///< One for each vertex.
  std::vector<std::array<int32_t, 3>> triangles;
  std::vector<int32_t> labels =
      {};  ///< Where labels are given: each vertex's class by the semantic map, or −1.
};

/// A small disc of surface.
struct Surfel {
  std::array<float, 3> position{};
  std::array<float, 3> normal{};
  Rgb colour{};
  float radius = 0;
  float confidence = 0;  ///< About the number of frames that saw it.
  int32_t label = -1;    ///< Its class, where labels are given.
};

/// Frames that are joined to each other, and what they show. In metres, in the frame of the first camera.
struct Segment {
  std::vector<CameraPose> poses;  ///< A frame that was skipped or lost has none.
  TriangleMesh mesh;
  std::vector<Surfel> surfels;
};

/// The largest segment, and whatever could not be joined to it.
struct Reconstruction : Segment {
  std::vector<Segment> unjoined;
  std::vector<std::string> warnings;
  TexturedModel model;               ///< Of the largest segment.
  Verdict verdict = Verdict::kGood;  ///< How far that can be trusted.
  std::vector<Doubt> doubts = {};
};

struct Resources {
  std::string backend = "auto";  ///< "auto", "cpu" or "cuda".
  int threads = 0;               ///< 0 takes every core.
};

/// The whole pipeline on values: it writes no file and prints nothing, and several may run at once. The
/// results are those of run() on the same frames. Throws InputError, ReconstructionError or Cancelled.
Reconstruction reconstruct(const Recording& recording, const Options& options = {},
                           const Control& control = {}, const Resources& resources = {});

}  // namespace reconstruct
