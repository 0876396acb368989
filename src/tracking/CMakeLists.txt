add_layer(
  tracking
  USES registration
  PRIVATE opencv_imgproc
  SOURCES
    colour_check.cpp
    device_check.cpp
    device_poses.cpp
    method.cpp
    odometry.cpp
    tracker.cpp)
