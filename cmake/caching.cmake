# Quick builds: ccache, shared between checkouts, and each target compiled as one file.
find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
  set(CMAKE_CUDA_COMPILER_LAUNCHER ${CMAKE_CXX_COMPILER_LAUNCHER})
endif()

# usage: compile_quickly(TARGET [OPTIMIZATION_LEVEL])
# Most of a file's time goes on Eigen's templates, and together the files instantiate them once.
function(compile_quickly target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${RECONSTRUCT_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  if(ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O${ARGN}>)
  endif()
endfunction()

# For a large target: each top folder of its sources is one file, so that a change recompiles less.
function(compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${RECONSTRUCT_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    string(REGEX REPLACE "/.*" "" name "${folder}")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP in_${name})
  endforeach()
endfunction()
