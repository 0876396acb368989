add_layer(
  localization OPTIMIZE 2
  USES loops
  PRIVATE opencv_calib3d
  SOURCES
    localizer.cpp
    resection.cpp)
