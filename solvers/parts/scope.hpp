#pragma once

#include <optional>
#include <string>

#include <optbench/solvers/solver.hpp>

namespace optbench {

/// The problems that a method without general constraints takes.
struct DescentScope {
  static long declare_dense_limit(Options& options) {
    return options.integer("dense-limit", 2000, "the most variables for which to store a dense matrix", 1);
  }

  /// `dense` says that the method stores an n by n matrix whatever the problem.
  static DescentScope declare(Options& options, bool dense, bool bounds) {
    return dense ? DescentScope{bounds, declare_dense_limit(options)} : DescentScope{bounds};
  }

  /// The result for a problem whose Hessian turns out to be too large to factor.
  static Solution too_dense(const ProblemData& problem) {
    return {
        .claim = Claim::unsupported, .x = problem.x0, .message = "the Hessian's factor would exceed the dense-limit"};
  }

  std::optional<std::string> unsupported(const ProblemData& problem) const {
    if (problem.m() > 0) return "it takes no general constraints";
    if (!bounds && problem.has_bounds()) return "it takes no bounds";
    if (problem.n() <= max_variables) return std::nullopt;
    return "it stores a dense matrix, and n exceeds its dense-limit of " + std::to_string(max_variables);
  }

  bool bounds = false;
  long max_variables = std::numeric_limits<long>::max();
};

}  // namespace optbench
