add_layer(
  loops
  USES fusion
  PRIVATE opencv_flann
  SOURCES
    feature_kinds.cpp
    find_loops.cpp
    places.cpp
    plausibility.cpp
    verifier.cpp)
