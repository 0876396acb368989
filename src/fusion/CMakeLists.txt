add_layer(
  fusion
  USES tracking
  SOURCES
    submap.cpp
    surfel_map.cpp
    surfel_model.cpp
    tsdf_volume.cpp)
