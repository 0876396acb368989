add_layer(
  model
  USES fusion
  PRIVATE Open3D::Open3D
  SOURCES
    marching_cubes.cpp
    model.cpp)
