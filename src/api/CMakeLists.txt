add_layer(
  api OPTIMIZE 1
  USES tools
  SOURCES
    backend_choice.cpp
    mapper.cpp
    planned_run.cpp
    reconstruct.cpp
    remembered_request.cpp
    request.cpp
    results.cpp
    run.cpp)
