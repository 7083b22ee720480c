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

/// Holds a threaded BLAS to one thread, whose sums do not depend on the machine or its load.
void use_one_thread();

bool all_finite(ConstSpan values);

/// x0, moved into the bounds.
std::vector<double> projected_start(const ProblemData& problem);

}  // namespace optbench::outside
