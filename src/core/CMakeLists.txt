add_layer(
  core
  PUBLIC Eigen3::Eigen fmt::fmt
  PRIVATE TBB::tbb spdlog::spdlog
  SOURCES
    cloud.cpp
    job.cpp
    log.cpp
    memory_budget.cpp
    normal_equations.cpp
    parallel.cpp
    point_index.cpp
    pose_graph.cpp
    progress.cpp
    resources.cpp
    se3.cpp
    setting.cpp
    timeline.cpp
    trajectory.cpp)

target_include_directories(reconstruct_core SYSTEM PRIVATE ${NANOFLANN_INCLUDE})
