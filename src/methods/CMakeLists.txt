add_layer(
  methods OPTIMIZE 2
  USES optimization labels
  PRIVATE Ceres::ceres TBB::tbb opencv_calib3d opencv_dnn opencv_features2d opencv_imgproc
  SOURCES
    built_in_files.cpp
    catalogue.cpp
    side_constraints.cpp
    cvo/adjustment.cpp
    cvo/kernel_correlation.cpp
    cvo/odometry.cpp
    descriptors/fusion.cpp
    descriptors/network.cpp
    equivariant/encoder.cpp
    equivariant/kernel.cpp
    equivariant/registration.cpp
    landmarks/extraction.cpp
    landmarks/odometry.cpp
    landmarks/segments.cpp
    local_map/adjustment.cpp
    local_map/element.cpp
    local_map/local_map.cpp
    local_map/odometry.cpp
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
