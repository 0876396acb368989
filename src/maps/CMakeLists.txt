add_layer(
  maps OPTIMIZE 2
  USES model
  PRIVATE opencv_imgproc
  SOURCES
    convex_pieces.cpp
    floor_grid.cpp
    occupancy.cpp
    top_view.cpp
    upright_scan.cpp
    plan/cell_complex.cpp
    plan/floor_plan.cpp
    plan/openings.cpp
    plan/outline.cpp
    plan/room_labels.cpp
    plan/wall_lines.cpp)
