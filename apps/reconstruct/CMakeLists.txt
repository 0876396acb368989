add_library(command_line OBJECT dataset_commands.cpp eval.cpp flags.cpp geometry_commands.cpp main.cpp numpy_commands.cpp option_flags.cpp query.cpp signals.cpp)
target_compile_definitions(command_line PRIVATE RECONSTRUCT_VERSION="${PROJECT_VERSION}" RECONSTRUCT_BACKENDS="${built_backends}")
target_link_libraries(command_line PUBLIC reconstruct_api PRIVATE CLI11::CLI11)
compile_quickly(command_line 1)

add_executable(reconstruct_cli)
set_target_properties(reconstruct_cli PROPERTIES OUTPUT_NAME reconstruct)
target_link_libraries(reconstruct_cli PRIVATE command_line reconstruct_api cuda_backend)
