#pragma once

#include <memory>

#include <optbench/solvers/solver.hpp>

namespace optbench::trust_region {

/// The trust-region method with the step, Hessian, acceptance rule and radius rule that the options name.
std::unique_ptr<Solver> make_solver(Options& options);

}  // namespace optbench::trust_region
