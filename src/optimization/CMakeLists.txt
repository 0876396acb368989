add_layer(
  optimization
  USES calibration loops
  PRIVATE Ceres::ceres
  SOURCES
    covisibility.cpp
    cycles.cpp
    dense_pairs.cpp
    frame_placement.cpp
    joint_problem.cpp
    joint_system.cpp
    keyframe_adjustment.cpp
    line_process.cpp
    outvoting.cpp
    path_smoothing.cpp
    sensor_system.cpp
    side_measurements.cpp
    solver.cpp
    submap_pairs.cpp)
