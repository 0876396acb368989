add_layer(
  registration
  USES kernels
  PRIVATE opencv_features2d
  SOURCES
    align.cpp
    appearance_term.cpp
    cloud_fit.cpp
    coloured_icp.cpp
    features.cpp
    fgr.cpp
    fpfh.cpp
    icp.cpp
    indexed_cloud.cpp
    matching.cpp
    normals.cpp
    pair_system.cpp
    register.cpp
    view.cpp)
