find_package(benchmark REQUIRED)
find_package(OpenCV REQUIRED COMPONENTS imgcodecs rgbd)

add_executable(kernel_benchmarks kernels.cpp)
target_link_libraries(kernel_benchmarks PRIVATE reconstruct_api cuda_backend benchmark::benchmark_main opencv_imgcodecs)
if(TARGET open3d_peer)
  target_sources(kernel_benchmarks PRIVATE libraries.cpp surfaces.cpp)
  target_link_libraries(kernel_benchmarks PRIVATE open3d_peer)
endif()
target_include_directories(kernel_benchmarks PRIVATE ../tests)

add_executable(dataset_benchmark dataset.cpp)
target_link_libraries(dataset_benchmark PRIVATE reconstruct_api cuda_backend opencv_imgcodecs opencv_rgbd nlohmann_json::nlohmann_json)

add_executable(experiments experiments.cpp)
target_link_libraries(experiments PRIVATE reconstruct_api cuda_backend nlohmann_json::nlohmann_json)
compile_quickly(experiments 1)

add_executable(scale_benchmark scale.cpp)
target_link_libraries(scale_benchmark PRIVATE reconstruct_api cuda_backend)
compile_quickly(scale_benchmark 1)

add_executable(registration_benchmark registration.cpp)
target_link_libraries(registration_benchmark PRIVATE reconstruct_api cuda_backend)
target_include_directories(registration_benchmark PRIVATE ../tests)
compile_quickly(registration_benchmark 1)

add_custom_target(benchmarks DEPENDS registration_benchmark kernel_benchmarks dataset_benchmark scale_benchmark experiments reconstruct_cli)
