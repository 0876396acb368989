find_package(GTest REQUIRED)
find_package(OpenCV REQUIRED COMPONENTS imgcodecs)
include(GoogleTest)
add_compile_options(-O1)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PUBLIC RECONSTRUCT_SOURCE="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC reconstruct_api opencv_imgcodecs GTest::gtest_main nlohmann_json::nlohmann_json)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
list(FILTER sources EXCLUDE REGEX "/cuda/backend_test.cpp$")
add_library(backend_tests OBJECT cuda/backend_test.cpp)
target_link_libraries(backend_tests PRIVATE test_support)

add_executable(reconstruct_tests ${sources})
target_link_libraries(reconstruct_tests PRIVATE backend_tests test_support reconstruct_api cuda_backend hwy::hwy Open3D::Open3D
                                                opencv_calib3d ${OpenMP_CXX_LIBRARIES})
compile_quickly(test_support)
compile_by_folder(reconstruct_tests)
add_dependencies(reconstruct_tests reconstruct_cli)
gtest_discover_tests(reconstruct_tests DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 900)

if(TARGET cuda_backend_on_host)
  add_executable(reconstruct_on_host)
  target_link_libraries(reconstruct_on_host PRIVATE command_line reconstruct_api cuda_backend_on_host)
  add_executable(backend_tests_on_host)
  target_link_libraries(backend_tests_on_host PRIVATE backend_tests test_support reconstruct_api cuda_backend_on_host)
  gtest_discover_tests(backend_tests_on_host TEST_PREFIX OnHost DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 900)
endif()

# The scripts, the report in a browser, and the tools of others. scripts/test.sh sets RECONSTRUCT_TEST_PYTHON.
file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
foreach(file ${python_tests})
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME Python.${name} COMMAND sh -c "exec \"\${RECONSTRUCT_TEST_PYTHON:-python3}\" -B -m pytest -q -p no:cacheprovider \"$0\"" ${file})
  set_tests_properties(Python.${name} PROPERTIES ENVIRONMENT RECONSTRUCT_BUILD=${PROJECT_BINARY_DIR} TIMEOUT 1200)
endforeach()
