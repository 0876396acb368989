cmake_minimum_required(VERSION 3.25)
project(minimal LANGUAGES CXX)

find_package(reconstruct REQUIRED)
add_executable(minimal main.cpp)
target_link_libraries(minimal PRIVATE reconstruct::reconstruct)
