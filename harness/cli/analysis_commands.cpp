#include <optbench/harness/cli/analysis.hpp>
#include <optbench/harness/cli/command.hpp>

namespace optbench {

void summarize_results(const std::filesystem::path& /*folder*/) {}

std::vector<Command> analysis_commands() {
  return {};
}

}  // namespace optbench
