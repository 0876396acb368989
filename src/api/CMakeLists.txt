add_layer(
  api OPTIMIZE 1
  USES tools
  SOURCES
    reconstruct.cpp
    run.cpp)
