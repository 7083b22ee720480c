# Builds optbench from a git repository as part of this project, with nothing of it installed:
#     cmake -S . -B build -DOPTBENCH_REPOSITORY=file:///path/to/optbench
cmake_minimum_required(VERSION 3.22)
project(my_benchmark LANGUAGES CXX)

set(OPTBENCH_REPOSITORY "" CACHE STRING "The URL or path of optbench's git repository")
set(OPTBENCH_TAG HEAD CACHE STRING "The commit, tag or branch to build")
if(NOT OPTBENCH_REPOSITORY)
  # Inside a checkout of optbench, that checkout.
  get_filename_component(OPTBENCH_REPOSITORY ../.. ABSOLUTE)
endif()
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

include(FetchContent)
FetchContent_Declare(optbench GIT_REPOSITORY "${OPTBENCH_REPOSITORY}" GIT_TAG "${OPTBENCH_TAG}")
FetchContent_MakeAvailable(optbench)

add_executable(my-benchmark main.cpp)
target_link_libraries(my-benchmark PRIVATE optbench::harness)
