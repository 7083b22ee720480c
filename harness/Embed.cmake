# Writes OUTPUT, the source file behind embedded.hpp.

set(commit "")
if(EXISTS "${SOURCE_DIR}/.git")
  execute_process(COMMAND git -C "${SOURCE_DIR}" describe --always --dirty --abbrev=12 --exclude=*
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()

set(studies "")
file(GLOB files RELATIVE "${SOURCE_DIR}/harness/studies" "${SOURCE_DIR}/harness/studies/*.toml")
foreach(file IN LISTS files)
  get_filename_component(name "${file}" NAME_WLE)
  file(READ "${SOURCE_DIR}/harness/studies/${file}" text)
  string(APPEND studies "      {\"${name}\", R\"study(${text})study\"},\n")
endforeach()

file(WRITE "${OUTPUT}.new" "#include <optbench/harness/embedded.hpp>

namespace optbench {

BuildInfo build_info() {
  return {\"${VERSION}\", \"${commit}\", \"${COMPILER}\", \"${BUILD_TYPE}\"};
}

std::vector<ShippedStudy> shipped_studies() {
  return {
${studies}  };
}

}  // namespace optbench
")
file(COPY_FILE "${OUTPUT}.new" "${OUTPUT}" ONLY_IF_DIFFERENT)
