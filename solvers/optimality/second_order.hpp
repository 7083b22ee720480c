// Whether a stationary point is a saddle or maximum, by the curvature of the Lagrangian along the directions that the
// active constraints leave free.
#pragma once

#include <optional>
#include <vector>

#include <optbench/solvers/optimality.hpp>

namespace optbench {

struct SecondOrder {
  /// True if no free direction has negative curvature, as at every minimum. False only where a step along one has led
  /// to a lower point that is as feasible. Empty if a fixed amount of work does not decide.
  std::optional<bool> holds{};
  std::vector<double> lower_point{};
};

/// The point must pass the first-order test with these multipliers. It costs one evaluation of the Hessian, and some of
/// f and c if the curvature is negative. With Search::stopping, which is for solvers, the step goes on for as long as f
/// falls, and a small problem is also probed where it has next to no curvature, as x^3 has at 0.
SecondOrder examine_second_order(Problem& problem, const FirstOrderPoint& point, ConstSpan multipliers,
                                 const StoppingRule& rule, Search search);

}  // namespace optbench
