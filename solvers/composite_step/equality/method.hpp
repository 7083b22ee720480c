#pragma once

#include <optbench/solvers/solver.hpp>

namespace optbench::composite {

/// The trust-region loop for equality constraints, with the step, judge and Hessian that the options name.
std::unique_ptr<Solver> make_equality_trust_region(Options& options);

}  // namespace optbench::composite
