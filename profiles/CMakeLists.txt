optbench_library(profiles)
target_link_libraries(optbench_profiles PUBLIC optbench::support PRIVATE fmt::fmt nlohmann_json::nlohmann_json)

# The report's page, style and script are compiled in.
foreach(kind IN ITEMS html css js)
  file(READ report/report.${kind} report_${kind})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/report.${kind})
endforeach()
configure_file(report/report_assets.hpp.in report_assets.hpp @ONLY)
set_source_files_properties(report/report.cpp PROPERTIES
  INCLUDE_DIRECTORIES "${CMAKE_CURRENT_BINARY_DIR}" COMPILE_DEFINITIONS OPTBENCH_VERSION="${PROJECT_VERSION}")

optbench_tests(profiles GTest::gmock fmt::fmt)
optbench_benchmarks(profiles)
