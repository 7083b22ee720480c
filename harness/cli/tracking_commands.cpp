#include <optbench/harness/cli/command.hpp>

namespace optbench {

std::vector<Command> tracking_commands() {
  return {};
}

}  // namespace optbench
