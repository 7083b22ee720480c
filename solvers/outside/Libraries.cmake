# Finds the libraries of the outside solvers. Each is optional: without it, its adapter is left out.
# Sets outside_libraries to what must be linked, and outside_absent to a pattern for the sources to leave out.

option(OPTBENCH_OUTSIDE_SOLVERS "Use Ipopt, L-BFGS-B and NLopt where they are installed" ON)

find_library(IPOPT_LIBRARY ipopt)
find_path(IPOPT_INCLUDE_DIR IpTNLP.hpp PATH_SUFFIXES coin coin-or)
find_library(LBFGSB_LIBRARY lbfgsb)
find_library(NLOPT_LIBRARY nlopt)
find_path(NLOPT_INCLUDE_DIR nlopt.h)

set(outside_libraries ${CMAKE_DL_LIBS})
set(outside_absent "^$")

# outside_solver(ADAPTER LIBRARY [INCLUDE_DIR])
function(outside_solver adapter library)
  if(NOT OPTBENCH_OUTSIDE_SOLVERS OR "${ARGV}" MATCHES "-NOTFOUND")
    message(STATUS "Building without the solver ${adapter}")
    set(outside_absent "${outside_absent}|^outside/${adapter}\\.cpp$" PARENT_SCOPE)
    return()
  endif()
  string(TOUPPER "OPTBENCH_HAVE_${adapter}" definition)
  set_property(SOURCE outside/presets.cpp APPEND PROPERTY COMPILE_DEFINITIONS ${definition})
  if(ARGN AND NOT ARGN IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
    set_property(SOURCE outside/${adapter}.cpp PROPERTY COMPILE_OPTIONS -isystem "${ARGN}")
  endif()
  set(outside_libraries ${outside_libraries} "${library}" PARENT_SCOPE)
endfunction()

outside_solver(ipopt "${IPOPT_LIBRARY}" "${IPOPT_INCLUDE_DIR}")
outside_solver(lbfgsb "${LBFGSB_LIBRARY}")
outside_solver(slsqp "${NLOPT_LIBRARY}" "${NLOPT_INCLUDE_DIR}")
set_property(SOURCE outside/ipopt.cpp PROPERTY COMPILE_DEFINITIONS HAVE_CSTDDEF)
