# What find_package(optbench) reads. It defines:
#   optbench::optbench   the program
#   optbench::plugin     the header for plug-ins
#   optbench::harness    the C++ libraries with the whole command line, where the project has C++ enabled

include("${CMAKE_CURRENT_LIST_DIR}/optbench-program.cmake")

if(CMAKE_CXX_COMPILER_LOADED)
  include(CMakeFindDependencyMacro)
  find_dependency(fmt)
  find_dependency(nlohmann_json)
  find_dependency(tomlplusplus)
  find_dependency(Boost CONFIG COMPONENTS program_options)
  include("${CMAKE_CURRENT_LIST_DIR}/optbench-libraries.cmake")
endif()
