cmake_minimum_required(VERSION 3.22)
project(my_problem LANGUAGES CXX)

find_package(optbench 1.0 REQUIRED)

add_executable(my-problem main.cpp)
target_link_libraries(my-problem PRIVATE optbench::harness)
