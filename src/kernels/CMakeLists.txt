add_layer(
  kernels
  USES sensor
  PRIVATE hwy::hwy opencv_imgproc
  SOURCES
    cpu_backend.cpp
    cpu_scalar.cpp
    cpu_surfel_store.cpp
    cpu_vector.cpp
    pyramid.cpp)

# Vectors of unknown size cannot be wrapped in the lane types; Arm takes NEON instead.
set_source_files_properties(
  cpu_vector.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast
  COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV|HWY_SSSE3)")
