file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(reconstruct STATIC ${sources})
target_include_directories(reconstruct PUBLIC ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(
  reconstruct
  PUBLIC Eigen3::Eigen fmt::fmt opencv_core opencv_imgproc
  PRIVATE opencv_calib3d opencv_features2d opencv_flann opencv_dnn Ceres::ceres Open3D::Open3D ${OpenMP_CXX_LIBRARIES}
          TBB::tbb hwy::hwy spdlog::spdlog nanoflann::nanoflann nlohmann_json::nlohmann_json PkgConfig::toml PkgConfig::packing
          PkgConfig::codecs ${TIFF_STREAMS})
set_target_properties(reconstruct PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(reconstruct PRIVATE -fno-semantic-interposition)
precompile_headers(reconstruct)

# Vectors of unknown size cannot be wrapped in the lane types; Arm takes NEON instead.
set_source_files_properties(
  kernels/cpu_vector.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -ffp-contract=fast
  COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV|HWY_SSSE3)")

set(model ${PROJECT_SOURCE_DIR}/models/small.onnx)
set_source_files_properties(descriptors/built_in_model.cpp PROPERTIES OBJECT_DEPENDS ${model}
                            COMPILE_DEFINITIONS RECONSTRUCT_MODEL="${model}")

include(report/template.cmake)
