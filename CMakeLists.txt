cmake_minimum_required(VERSION 3.25)
project(reconstruct VERSION 0.1.0 LANGUAGES C CXX)

option(RECONSTRUCT_TESTS "Build the tests" OFF)
option(RECONSTRUCT_BENCHMARKS "Build the benchmarks" OFF)
option(RECONSTRUCT_WERROR "Treat warnings as errors" OFF)
set(RECONSTRUCT_CUDA AUTO CACHE STRING "Build the CUDA back end: ON, OFF, or AUTO for wherever nvcc is found")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

include(third_party/dependencies.cmake)
include(cmake/caching.cmake)

add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wno-missing-field-initializers;-fno-math-errno;-fno-trapping-math>")
add_link_options(LINKER:--as-needed)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${RECONSTRUCT_WERROR})

add_subdirectory(src)
add_subdirectory(cuda)

file(GLOB app_sources CONFIGURE_DEPENDS apps/reconstruct/*.cpp)
add_library(command_line OBJECT ${app_sources})
set_source_files_properties(apps/reconstruct/main.cpp PROPERTIES COMPILE_OPTIONS -O1
                            COMPILE_DEFINITIONS
                            "RECONSTRUCT_VERSION=\"${PROJECT_VERSION}\";RECONSTRUCT_BACKENDS=\"${built_backends}\"")
target_link_libraries(command_line PUBLIC reconstruct PRIVATE CLI11::CLI11)

add_executable(reconstruct_cli)
set_target_properties(reconstruct_cli PROPERTIES OUTPUT_NAME reconstruct)
target_link_libraries(reconstruct_cli PRIVATE command_line reconstruct cuda_backend)

include(cmake/install.cmake)

if(RECONSTRUCT_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(RECONSTRUCT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
