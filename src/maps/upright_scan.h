#pragma once

#include "model/joined_model.h"
#include "sensor/frames.h"

// Everything in this layer is in metres, with z up.
namespace reconstruct {

/// Takes (x, y, z) of model.glb to (x, −z, y).
Pose z_up_from_model();

/// A finished scan of a place. It keeps a reference to the pieces.
struct UprightScan {
  UprightScan(const std::vector<ModelPiece>& pieces, const Pose& model_from_world, Frames all,
              std::vector<FramePose> world_poses);

  JoinedModel model;
  Frames frames;
  std::vector<FramePose> poses;
  SurfacePoints points;  ///< All over the model.
  float spacing = 0;     ///< Of the points.
};

struct Storey {
  float floor = 0;
  float top = 0;                ///< The floor above; or infinity.
  std::vector<int> frames;      ///< Those whose camera is in it.
  std::vector<int> viewpoints;  ///< Enough of those to show all that they saw.

  Eigen::AlignedBox2d extent;  ///< Of its surfaces and cameras.

  bool holds(float height) const;
};

/// From the lowest up. There are none if the scan shows no floor under its cameras.
std::vector<Storey> find_storeys(const UprightScan& scan);

/// Whether a surface is level, within what noise and drift leave.
inline bool faces_up(const Eigen::Vector3f& normal) { return normal.z() > std::cos(15 * kDegree); }

}  // namespace reconstruct
