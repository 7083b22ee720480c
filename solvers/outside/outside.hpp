// Adapters for solvers from other libraries. Each stops as soon as the test of optimality.hpp passes, as the built-in
// solvers do, and has its own tests set so that they do not stop it before.
#pragma once

#include <memory>
#include <vector>

#include <optbench/solvers/solver.hpp>

namespace optbench::outside {

// Each is defined only in a build that has its library.
std::unique_ptr<Solver> make_ipopt(Options& options);
std::unique_ptr<Solver> make_lbfgsb(Options& options);
std::unique_ptr<Solver> make_slsqp(Options& options);

/// Holds the libraries beneath the solvers to one thread and a fixed seed, so that rounding is the same in every run.
void make_libraries_repeatable();

bool all_finite(ConstSpan values);

/// x0, moved into the bounds.
std::vector<double> projected_start(const ProblemData& problem);

}  // namespace optbench::outside
