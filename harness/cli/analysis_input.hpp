// The flags with which `profile`, `table` and `report` read, select and judge results.
#pragma once

#include <optbench/harness/cli/command.hpp>
#include <optbench/profiles/costs.hpp>

namespace optbench {

/// How to read a table: its columns, its rows and its words for success.
std::vector<Flag> reading_flags();
profiles::ReadOptions read_options(const Arguments& arguments);

/// Those flags, and the ones that select runs and turn them into costs.
std::vector<Flag> analysis_flags();
/// The chosen runs of the positional arguments, with the given metrics or else with all.
profiles::RunTable chosen_runs(const Arguments& arguments, std::vector<std::string> metrics, profiles::Notices& notices,
                               bool allow_no_success = false);
profiles::CostOptions cost_options(const Arguments& arguments);

}  // namespace optbench
