add_layer(
  tracking
  USES registration
  PRIVATE opencv_features2d opencv_imgproc
  SOURCES
    colour_check.cpp
    corners.cpp
    device_check.cpp
    device_jumps.cpp
    device_poses.cpp
    method.cpp
    odometry.cpp
    tracker.cpp)
