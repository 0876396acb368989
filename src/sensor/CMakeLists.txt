add_layer(
  sensor
  USES core
  PRIVATE opencv_calib3d opencv_imgproc
  SOURCES
    background.cpp
    depth_warp.cpp
    frames.cpp
    interpretation.cpp
    lens.cpp
    photograph.cpp
    preprocess.cpp
    recording.cpp)
