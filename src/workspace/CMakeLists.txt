add_layer(
  workspace OPTIMIZE 1
  USES io
  SOURCES
    journal.cpp
    manifest.cpp
    plan.cpp
    publication.cpp
    runner.cpp
    stage_files.cpp
    workspace.cpp)
