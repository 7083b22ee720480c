// Solvers in shared libraries, through the C interface of harness/plugin.h.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <optbench/solvers/solver.hpp>

namespace optbench {

/// Whether the solver's name is a path or the name of a shared library.
bool names_plugin(std::string_view spec);

/// A plug-in, or a solver of the catalog. A plug-in is loaded into the calling process for good, so call it in a child.
/// `resolved` receives every option with its value. Throws InputError.
std::unique_ptr<Solver> make_solver(std::string_view spec, std::vector<OptionInfo>* resolved = nullptr);

}  // namespace optbench
