add_layer(
  methods OPTIMIZE 2
  USES optimization labels
  PRIVATE ${CMAKE_DL_LIBS} Ceres::ceres TBB::tbb opencv_calib3d opencv_dnn opencv_features2d opencv_imgproc
  SOURCES
    built_in_files.cpp
    catalogue.cpp
    side_constraints.cpp
    cvo/adjustment.cpp
    cvo/kernel_correlation.cpp
    cvo/odometry.cpp
    cvo/search.cpp
    cvo/window.cpp
    descriptors/fusion.cpp
    descriptors/keypoints.cpp
    descriptors/network.cpp
    equivariant/encoder.cpp
    equivariant/kernel.cpp
    equivariant/registration.cpp
    landmarks/extraction.cpp
    landmarks/global_graph.cpp
    landmarks/odometry.cpp
    landmarks/segments.cpp
    local_map/adjustment.cpp
    local_map/element.cpp
    local_map/local_map.cpp
    local_map/odometry.cpp
    open3d/methods.cpp
    planes/association.cpp
    planes/extraction.cpp
    planes/landmarks.cpp
    priors/apply_priors.cpp
    priors/screening.cpp
    sparse/odometry.cpp
    sparse/rotation_first.cpp
    vanishing/directions.cpp)

set(model ${PROJECT_SOURCE_DIR}/models/small.onnx)
set(encoder ${PROJECT_SOURCE_DIR}/models/equivariant.rvn)
set_source_files_properties(built_in_files.cpp PROPERTIES OBJECT_DEPENDS "${model};${encoder}"
                            COMPILE_DEFINITIONS "RECONSTRUCT_MODEL=\"${model}\";RECONSTRUCT_ENCODER=\"${encoder}\"")

include(GNUInstallDirs)
set_source_files_properties(open3d/methods.cpp PROPERTIES COMPILE_DEFINITIONS "RECONSTRUCT_LIBDIR=\"${CMAKE_INSTALL_LIBDIR}\"")
if(TARGET open3d_peer)
  add_library(reconstruct_open3d MODULE open3d/module.cpp)
  set_target_properties(reconstruct_open3d PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  target_link_libraries(reconstruct_open3d PRIVATE open3d_peer)
  target_compile_options(reconstruct_open3d PRIVATE -O1)
  # A component of its own, so that the Debian package does not depend on Open3D.
  install(TARGETS reconstruct_open3d DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT open3d EXCLUDE_FROM_ALL)
endif()
