cmake_minimum_required(VERSION 3.22)
project(my_solver LANGUAGES CXX)

find_package(optbench 1.0 REQUIRED)

add_executable(my-solver main.cpp)
target_link_libraries(my-solver PRIVATE optbench::harness)
