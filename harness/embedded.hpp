// What the build compiles into the program.
#pragma once

#include <string>
#include <vector>

namespace optbench {

struct BuildInfo {
  std::string version;
  std::string commit;  ///< ends in "-dirty" for a changed checkout; empty outside one
  std::string compiler;
  std::string build_type;
};

BuildInfo build_info();

struct ShippedStudy {
  std::string name;
  std::string text;  ///< the TOML file
};

std::vector<ShippedStudy> shipped_studies();

}  // namespace optbench
