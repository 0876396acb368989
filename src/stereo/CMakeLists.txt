add_layer(
  stereo
  USES sensor
  PUBLIC opencv_core
  PRIVATE opencv_calib3d opencv_features2d opencv_imgproc
  SOURCES
    disparity.cpp
    stereo_camera.cpp)
