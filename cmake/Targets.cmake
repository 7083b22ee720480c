# Every library is a folder: its sources, a tests/ folder and a benchmarks/ folder. Files are found by pattern.

set(OPTBENCH_INCLUDE_DIR "${PROJECT_BINARY_DIR}/include")
file(MAKE_DIRECTORY "${OPTBENCH_INCLUDE_DIR}/optbench")

# optbench_library(NAME [EXCLUDE regex]) makes optbench::NAME from the current folder, with its headers visible as
# <optbench/NAME/...>.
function(optbench_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "EXCLUDE" "")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${OPTBENCH_INCLUDE_DIR}/optbench/${name}" SYMBOLIC)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
  list(FILTER sources EXCLUDE REGEX "^(tests|benchmarks|fuzz)/")
  if(arg_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX "${arg_EXCLUDE}")
  endif()
  add_library(optbench_${name} STATIC)
  add_library(optbench::${name} ALIAS optbench_${name})
  set_target_properties(optbench_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(optbench_${name} PUBLIC cxx_std_20)
  target_include_directories(optbench_${name} PUBLIC "$<BUILD_INTERFACE:${OPTBENCH_INCLUDE_DIR}>")
  optbench_sources(${name} ${sources})
endfunction()

# debian_package_of(FILE VARIABLE) sets the variable to the package that installed the file, if any did.
function(debian_package_of file variable)
  execute_process(COMMAND dpkg-query --search "${file}" OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[a-z0-9.+-]+" owner "${owner}")
  set(${variable} "${owner}" PARENT_SCOPE)
endfunction()

# optbench_tests(NAME [libraries...]) makes the program NAME_tests from tests/*.cpp.
function(optbench_tests name)
  file(GLOB sources CONFIGURE_DEPENDS tests/*.cpp)
  if(NOT OPTBENCH_TESTS OR NOT sources)
    return()
  endif()
  add_executable(${name}_tests ${sources})
  # GoogleTest's macros are slow to optimize, and the work is done in the libraries.
  target_compile_options(${name}_tests PRIVATE -O0)
  target_link_libraries(${name}_tests PRIVATE optbench::${name} optbench_testing GTest::gmock_main ${ARGN})
  gtest_discover_tests(${name}_tests TEST_PREFIX "${name}." DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES TIMEOUT 600)
endfunction()

# optbench_benchmarks(NAME [libraries...]) makes one program in build/benchmarks from each file in benchmarks/.
function(optbench_benchmarks name)
  if(NOT OPTBENCH_BENCHMARKS)
    return()
  endif()
  file(GLOB sources CONFIGURE_DEPENDS benchmarks/*.cpp)
  foreach(source IN LISTS sources)
    get_filename_component(program "${source}" NAME_WE)
    add_executable(${program} "${source}")
    target_compile_options(${program} PRIVATE -O3)
    target_link_libraries(${program} PRIVATE optbench::${name} benchmark::benchmark fmt::fmt ${ARGN})
    set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/benchmarks")
  endforeach()
endfunction()
