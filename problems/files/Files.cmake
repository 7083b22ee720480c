# The AMPL solver library, for .nl files.
find_path(AMPL_SOLVER_INCLUDE_DIR asl.h PATH_SUFFIXES ampl-netlib-solvers asl REQUIRED)
find_library(AMPL_SOLVER_LIBRARY NAMES amplsolver asl REQUIRED)
target_include_directories(optbench_problems SYSTEM PRIVATE "${AMPL_SOLVER_INCLUDE_DIR}")
target_link_libraries(optbench_problems PRIVATE "${AMPL_SOLVER_LIBRARY}" m ${CMAKE_DL_LIBS})
