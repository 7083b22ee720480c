# What the fuzzers share. Each is a project of its own, since it needs Clang and only its readers' sources.
# scripts/fuzz builds and runs them.

find_package(fmt REQUIRED)

# optbench_fuzzer(NAME LIBRARY SOURCES files... SUPPORT names...) makes the program NAME from NAME.cpp, those sources of
# the library, and the named files of support/.
function(optbench_fuzzer name library)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "SOURCES;SUPPORT")
  get_filename_component(top "${CMAKE_CURRENT_FUNCTION_LIST_DIR}" DIRECTORY)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include/optbench")
  foreach(folder IN ITEMS ${library} support)
    file(CREATE_LINK "${top}/${folder}" "${PROJECT_BINARY_DIR}/include/optbench/${folder}" SYMBOLIC)
  endforeach()
  list(TRANSFORM arg_SUPPORT REPLACE ".+" "${top}/support/\\0.cpp")
  add_executable(${name} ${name}.cpp ${arg_SOURCES} ${arg_SUPPORT})

  # The sanitized headers take most of the time, so they are compiled once for each folder.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS arg_SOURCES arg_SUPPORT)
    get_filename_component(folder "${source}" DIRECTORY)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
  endforeach()

  set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=undefined)
  target_compile_features(${name} PRIVATE cxx_std_20)
  target_include_directories(${name} PRIVATE "${PROJECT_BINARY_DIR}/include")
  target_compile_definitions(${name} PRIVATE _GLIBCXX_ASSERTIONS FMT_DEPRECATED_HEAVY_CORE)
  target_compile_options(${name} PRIVATE -O1 -gline-tables-only ${sanitizers})
  target_link_options(${name} PRIVATE ${sanitizers})
  target_link_libraries(${name} PRIVATE fmt::fmt)
endfunction()
