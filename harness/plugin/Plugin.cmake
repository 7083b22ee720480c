# optbench::plugin is all that a plug-in needs: the place of its header.
add_library(optbench_plugin INTERFACE)
add_library(optbench::plugin ALIAS optbench_plugin)
set_target_properties(optbench_plugin PROPERTIES EXPORT_NAME plugin)
target_include_directories(optbench_plugin INTERFACE "$<BUILD_INTERFACE:${OPTBENCH_INCLUDE_DIR}>")
target_link_libraries(optbench_harness PRIVATE ${CMAKE_DL_LIBS})

# test_plugin(NAME SOURCE [DEFINITION]) makes build/plugins/libNAME.so for the tests.
function(test_plugin name source)
  add_library(${name}_plugin MODULE "${source}")
  target_link_libraries(${name}_plugin PRIVATE optbench::plugin m)
  target_compile_definitions(${name}_plugin PRIVATE ${ARGN})
  set_target_properties(${name}_plugin PROPERTIES
    OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/plugins")
  add_dependencies(harness_tests ${name}_plugin)
endfunction()

if(TARGET harness_tests)
  test_plugin(example "${PROJECT_SOURCE_DIR}/examples/plugin/projected_gradient.c")
  test_plugin(probe tests/plugins/probe.c)
  foreach(fault IN ITEMS future incomplete unresolved explosive)
    string(TOUPPER ${fault} definition)
    test_plugin(${fault} tests/plugins/probe.c ${definition})
  endforeach()
endif()
