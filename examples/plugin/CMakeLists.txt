cmake_minimum_required(VERSION 3.22)
project(my_plugin LANGUAGES C)

find_package(optbench 1.0 REQUIRED)

add_library(mine MODULE projected_gradient.c)
target_link_libraries(mine PRIVATE optbench::plugin m)
