# usage: add_layer(NAME [OPTIMIZE level] [USES layers...] [PUBLIC libraries...] [PRIVATE libraries...] SOURCES files...)
#
# Makes the library reconstruct_NAME of the folder src/NAME. Its headers are reached through a link in a folder of
# their own, never through src/, so a file that includes a layer which it does not use fails to compile.
# OPTIMIZE lowers the level from 3 for a layer without hot loops, which then compiles sooner.
function(add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" OPTIMIZE "USES;PUBLIC;PRIVATE;SOURCES")
  set(target reconstruct_${name})
  set(headers ${CMAKE_CURRENT_BINARY_DIR}/include)
  file(MAKE_DIRECTORY ${headers})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${headers}/${name} SYMBOLIC)

  add_library(${target} STATIC ${layer_SOURCES})
  list(TRANSFORM layer_USES PREPEND reconstruct_)
  target_include_directories(${target} PUBLIC ${headers} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${target} PUBLIC ${layer_USES} ${layer_PUBLIC} PRIVATE ${layer_PRIVATE})
  compile_quickly(${target} ${layer_OPTIMIZE})
endfunction()
