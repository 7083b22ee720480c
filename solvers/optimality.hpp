// The first-order optimality test that the referee applies, and that the built-in solvers stop on.
#pragma once

#include <algorithm>
#include <cmath>

#include <optbench/problems/problem.hpp>

namespace optbench {

/// How far a multiplier is from complementary to lower <= value <= upper. Its sign names the limit that it belongs to.
/// With the gap to that limit, the error is the least of |multiplier|, gap and their product. A multiplier of the
/// wrong sign belongs to a far or infinite limit, and so counts in full.
inline double complementarity_error(double multiplier, double value, double lower, double upper) {
  const double size = std::abs(multiplier);
  const double gap = std::max(multiplier > 0 ? upper - value : value - lower, 0.0);
  return size == 0 || std::isinf(gap) ? size : std::min({size, gap, size * gap});
}

/// The largest amount by which values break their limits; infinite if one is not finite.
double violation(ConstSpan values, ConstSpan lower, ConstSpan upper);

/// The largest violation of a bound or constraint.
double infeasibility(const ProblemData& problem, ConstSpan x, ConstSpan c);

/// The largest complementarity error: of each constraint with its multiplier, and of each variable with the bound
/// multiplier that cancels lagrangian_gradient = gradient + J' multipliers. Without bounds and constraints this is the
/// max norm of the gradient. It is infinite if anything is not finite.
double stationarity(const ProblemData& problem, ConstSpan x, ConstSpan lagrangian_gradient, ConstSpan c = {},
                    ConstSpan multipliers = {});

}  // namespace optbench
