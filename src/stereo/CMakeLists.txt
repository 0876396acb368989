add_layer(
  stereo
  USES sensor
  PUBLIC opencv_core
  PRIVATE hwy::hwy opencv_calib3d opencv_features2d opencv_imgproc
  SOURCES
    disparity.cpp
    semi_global.cpp
    stereo_camera.cpp)

# As for the kernels.
set_source_files_properties(
  semi_global.cpp PROPERTIES
  COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV|HWY_SSSE3)")
