#include <optbench/harness/cli/command.hpp>

namespace optbench {

std::vector<Command> analysis_commands() {
  return {};
}

}  // namespace optbench
