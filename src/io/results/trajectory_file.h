#pragma once

#include <span>

#include "core/trajectory.h"
#include "io/table.h"

namespace reconstruct {

/// The names that the columns tx, ty, tz, qx, qy, qz and qw go by.
inline constexpr std::array<std::string_view, 7> kPoseColumns{
    "tx x px posx positionx prsrx",    "ty y py posy positiony prsry",    "tz z pz posz positionz prsrz",
    "qx quatx orientationx qrsx rotx", "qy quaty orientationy qrsy roty", "qz quatz orientationz qrsz rotz",
    "qw quatw orientationw qrsw rotw"};

/// ICL-NUIM's poses are in files of this ending, and in a left-handed frame.
inline constexpr std::string_view kLeftHandedEnding = ".gt.freiburg";

/// T′ = S·T·S with S = diag(1, −1, 1, 1).
Pose from_left_handed(const Pose& pose);

/// Rows of `time tx ty tz qx qy qz qw`, or those columns by name. Returned in seconds, right-handed, in order
/// of time and without repeats.
Trajectory read_tum_trajectory(const fs::path& file);
std::string tum_text(const Trajectory& trajectory);
inline void write_tum_trajectory(const fs::path& file, const Trajectory& trajectory) {
  write_file(file, tum_text(trajectory));
}

/// Redwood's format: a row of three integers, then four matrix rows. It has no times: poses are numbered from
/// 0.
Trajectory read_log_trajectory(const fs::path& file);
std::string log_text(const Trajectory& trajectory);

/// 16 numbers for each pose, which are numbered from 0.
Trajectory read_matrix_trajectory(const fs::path& file);

/// TUM or Redwood, by the file's extension.
Trajectory read_trajectory(const fs::path& file);

/// From `tx ty tz qx qy qz qw`; nothing when the quaternion is far from unit length.
std::optional<Pose> pose_from_quaternion_row(std::span<const double> values);
std::string quaternion_row(const Pose& pose);

/// From a 4×4 matrix by rows; nothing when it is not a rigid motion, which is how datasets mark a missing
/// pose.
std::optional<Pose> pose_from_matrix(std::span<const double> values);
std::string matrix_rows(const Pose& pose, int decimals = 9);

}  // namespace reconstruct
