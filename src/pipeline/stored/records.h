#pragma once

#include "fusion/submap.h"
#include "labels/voting.h"
#include "loops/loop.h"
#include "model/shots.h"
#include "model/upright.h"
#include "workspace/record.h"

// The JSON files that stages hand to each other.
namespace reconstruct {

/// The frames that preprocessing kept.
struct FrameIndex {
  Sensor sensor;
  std::vector<double> times;
  std::vector<int> positions;       ///< In the selected dataset; they name the frames' files.
  std::vector<int> without_colour;  ///< Ascending. Their files hold plain grey.
  Trajectory device_poses;
  std::vector<float> depths;
  std::vector<float> depth_delays;
};

/// What preprocessing found in one frame.
struct FrameSummary {
  double time = 0;
  float median_depth = 0;
  bool has_colour = true;
  std::optional<Pose> device_pose;
  float depth_delay = 0;
  /// Hashes of the two images, which show a stream that has stalled. They are empty in a released capture.
  std::string colour_hash;
  std::string depth_hash;
  bool is_dark = false;  ///< Its colour is only the sensor's noise.
};

struct FrameOutcome {
  FrameSummary summary;
  std::string problem;  ///< Why the frame was skipped.
};

/// A frame of online mapping, and what its photograph needs for the texture.
struct CapturedFrame {
  FrameOutcome outcome;
  std::optional<Camera> depth_camera;
  std::optional<Camera> colour_camera;
  std::optional<std::array<double, 3>> gravity;
};

/// How online mapping went.
struct OnlineFigures {
  int keyframes = 0;
  int loops = 0;
  double median_ms = 0;  ///< From taking a frame to returning its pose.
  double p99_ms = 0;
  double longest_ms = 0;
};

/// What odometry found out about the colour images.
struct ColourVerdict {
  bool unregistered = false;
};

/// How model.glb was made.
struct TexturePlan {
  Upright upright;
  std::vector<Shot> shots;
};

/// What is kept of a tile beside its files.
struct TileSummary {
  size_t surfels = 0;
  size_t triangles = 0;
  int shared_vertices = 0;       ///< See cut_to_tile().
  double share = 1;              ///< Of the part's volume, and so of its budgets for triangles and texels.
  std::vector<int> shot_frames;  ///< The frames of the shots that may show it, ascending.
  size_t filled = 0;             ///< Of the triangles of its simplified mesh; see FinishedMesh.
};

/// The fused surface of one component of the path.
struct FusedPart {
  std::vector<TileSummary> tiles;
  std::vector<Shot> shots;

  /// The numbers of surfels and of triangles in all tiles.
  TileSummary total() const {
    TileSummary sum;
    for (const TileSummary& tile : tiles) {
      sum.surfels += tile.surfels;
      sum.triangles += tile.triangles;
    }
    return sum;
  }
};

/// What texturing needs to know of the main part's finished surface.
struct SurfaceSummary {
  FusedPart part;
  Upright upright;
  /// The width and height of each recording's photographs; 0 where they could not be read again.
  std::vector<std::array<int, 2>> photograph_sizes;
};

}  // namespace reconstruct
