// The callbacks that a plug-in is given. No exception passes through its frames, which may be Fortran's or Rust's:
// the first one is held, and thrown again once the plug-in has returned.
#pragma once

#include <deque>
#include <string>

#include <optbench/harness/plugin.h>
#include <optbench/solvers/solver.hpp>

namespace optbench::plugin {

/// Returns what the plug-in takes. `texts` keeps the values of its text options.
int call_setup(decltype(&optbench_plugin_setup) setup, Options& options, std::deque<std::string>& texts);

Solution call_solve(decltype(&optbench_plugin_solve) solve, Problem& problem, const StoppingRule& rule,
                    Observer& observer);

}  // namespace optbench::plugin
