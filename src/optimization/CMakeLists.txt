add_layer(
  optimization
  USES loops
  PRIVATE Ceres::ceres
  SOURCES
    covisibility.cpp
    cycles.cpp
    frame_placement.cpp
    joint_system.cpp
    keyframe_adjustment.cpp
    line_process.cpp
    outvoting.cpp
    side_measurements.cpp
    solver.cpp
    submap_pairs.cpp)
