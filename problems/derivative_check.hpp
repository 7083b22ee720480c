// A problem's derivatives against finite differences.
#pragma once

#include <string>
#include <vector>

#include <optbench/problems/problem.hpp>

namespace optbench {

struct DerivativeReport {
  long agreed = 0;     ///< numbers that matched their differences
  long undecided = 0;  ///< numbers that differences could neither confirm nor refute: rounding, a kink, or NaN nearby
  std::vector<std::string> mismatches;  ///< the worst of each kind, in words

  /// A check that could confirm nothing has not passed.
  bool ok() const { return mismatches.empty() && agreed > 0; }
  /// One line.
  std::string summary() const;
};

/// Checks the gradient, the Jacobian and the Lagrangian's Hessian at x, and that the Hessian's entries and products
/// describe one matrix. It looks along every coordinate of a small problem, and along a few coordinates and random
/// directions of a large one, so that the number of evaluations does not grow with n.
DerivativeReport check_derivatives(Problem& problem, ConstSpan x);

/// The same at two points inside the bounds: the start, and a random one near it, where fewer terms vanish.
DerivativeReport check_derivatives(Problem& problem);

}  // namespace optbench
