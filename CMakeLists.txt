cmake_minimum_required(VERSION 3.22)
project(optbench VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Benchmark harness for nonlinear optimization")

option(OPTBENCH_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(OPTBENCH_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(OPTBENCH_INSTALL "Add the install rules and the Debian package" ${PROJECT_IS_TOP_LEVEL})
option(OPTBENCH_WERROR "Treat compiler warnings as errors" OFF)
option(OPTBENCH_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(cmake/Toolchain.cmake)
include(cmake/Targets.cmake)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
if(OPTBENCH_TESTS)
  find_package(GTest REQUIRED)
  include(GoogleTest)
  enable_testing()
endif()
if(OPTBENCH_BENCHMARKS)
  find_package(benchmark REQUIRED)
endif()

add_subdirectory(support)
add_subdirectory(problems)
add_subdirectory(solvers)
add_subdirectory(profiles)
add_subdirectory(harness)

if(OPTBENCH_INSTALL)
  include(cmake/Install.cmake)
endif()
