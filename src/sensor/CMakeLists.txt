add_layer(
  sensor
  USES core
  PRIVATE opencv_calib3d opencv_imgproc
  SOURCES
    depth_warp.cpp
    lens.cpp
    preprocess.cpp
    recording.cpp)
