add_layer(
  methods
  USES optimization
  PRIVATE Ceres::ceres TBB::tbb opencv_calib3d opencv_dnn opencv_features2d opencv_imgproc
  SOURCES
    catalogue.cpp
    side_constraints.cpp
    cvo/adjustment.cpp
    cvo/kernel_correlation.cpp
    cvo/odometry.cpp
    descriptors/built_in_model.cpp
    descriptors/fusion.cpp
    descriptors/network.cpp
    labels/voting.cpp
    planes/association.cpp
    planes/extraction.cpp
    planes/landmarks.cpp
    priors/apply_priors.cpp
    priors/screening.cpp
    sparse/odometry.cpp)

set(model ${PROJECT_SOURCE_DIR}/models/small.onnx)
set_source_files_properties(descriptors/built_in_model.cpp PROPERTIES OBJECT_DEPENDS ${model}
                            COMPILE_DEFINITIONS RECONSTRUCT_MODEL="${model}")
