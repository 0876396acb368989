add_layer(
  inertial
  OPTIMIZE 2
  USES tracking
  SOURCES
    gravity.cpp
    gyroscope.cpp
    gyroscope_fit.cpp)
