# Quick builds: ccache, shared between checkouts, and a precompiled header for what nearly every file includes.
find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_PCH_EXTSUM=1
                                  CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
  set(CMAKE_CUDA_COMPILER_LAUNCHER ${CMAKE_CXX_COMPILER_LAUNCHER})
endif()

# usage: precompile_headers(TARGET [MORE HEADERS...])
function(precompile_headers target)
  set(headers <Eigen/Core> <Eigen/Geometry> <fmt/core.h> <filesystem> <functional> <map> <memory> <mutex> <random> ${ARGN})
  target_precompile_headers(${target} PRIVATE ${headers})
  # The compiled header differs with every build, so ccache is told to go by what went into it.
  file(CONFIGURE OUTPUT CMakeFiles/${target}.dir/cmake_pch.hxx.gch.sum
       CONTENT "${headers} ${Eigen3_VERSION} ${fmt_VERSION} ${GTest_VERSION}\n")
endfunction()
