add_layer(
  registration
  USES kernels
  PRIVATE Open3D::Open3D ${OpenMP_CXX_LIBRARIES} opencv_features2d
  SOURCES
    align.cpp
    appearance_term.cpp
    features.cpp
    icp.cpp
    indexed_cloud.cpp
    matching.cpp
    open3d_adapter.cpp
    pair_system.cpp
    register.cpp
    view.cpp)
