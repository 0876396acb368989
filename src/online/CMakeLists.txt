add_layer(
  online
  USES optimization
  PRIVATE opencv_imgproc
  SOURCES
    deformation.cpp
    ferns.cpp
    keyframe_graph.cpp
    live_corrections.cpp
    live_surfels.cpp
    live_tracker.cpp
    loop_closer.cpp
    online_map.cpp
    worker.cpp)
