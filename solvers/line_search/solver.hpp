#pragma once

#include <memory>

#include <optbench/solvers/solver.hpp>

namespace optbench::line_search {

/// The line-search method with the direction and search that the options name.
std::unique_ptr<Solver> make_solver(Options& options);

}  // namespace optbench::line_search
