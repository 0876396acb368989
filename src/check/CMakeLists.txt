add_layer(
  check
  USES model registration
  SOURCES
    frame_fit.cpp
    verdict.cpp)
