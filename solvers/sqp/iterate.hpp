// A point of a constrained problem, and what every SQP method asks about it.
#pragma once

#include <optbench/solvers/qp/qp.hpp>
#include <optbench/solvers/solver.hpp>

namespace optbench::sqp {

struct Iterate {
  Vector x, c;
  double h = infinity;  ///< the sum of the constraints' violations; infinite if one is not finite
  double f = not_known;
  Vector g, jacobian;  ///< empty until differentiate()

  /// Evaluates the constraints at the point of the bounds that is nearest to `point`.
  Iterate(Problem& problem, const Vector& point);
  Iterate() = default;

  /// Each returns whether the result is finite, and evaluates nothing twice.
  bool evaluate_objective(Problem& problem);
  bool differentiate_constraints(Problem& problem);
  bool differentiate(Problem& problem);
  bool is_usable_start(Problem& problem) {
    return h < infinity && evaluate_objective(problem) && differentiate(problem);
  }

  Vector jacobian_times(Problem& problem, const Vector& d) const;
  /// The gradient of weight * f + multipliers' c.
  Vector lagrangian_gradient(Problem& problem, const Vector& multipliers, double weight = 1) const;
  double stationarity(Problem& problem, const Vector& multipliers) const;
  double infeasibility(const Problem& problem) const;
  /// The signed violation of each constraint.
  Vector residual(const Problem& problem) const;
  /// How far the point is from stationary for the violation as an elastic program weights it, given its multipliers.
  double stationarity_of_violation(Problem& problem, const Vector& penalties, const Vector& multipliers) const;

  /// The program for a step from here. Its gradient is g, or zero before differentiate().
  Qp linearize(const Problem& problem, const StoppingRule& rule) const;
};

inline constexpr const char* unusable_start = "a function or gradient is not finite at the start";

/// Turns the program at `from` into that of the second-order correction for the step to `trial`, whose solution is
/// the whole corrected step (Fletcher, Practical Methods of Optimization, 14.4).
Qp second_order_correction(Problem& problem, Qp qp, const Iterate& from, const Iterate& trial);

/// Whether the dense methods take the problem. The limits are arbitrary.
inline bool fits_dense_matrices(const ProblemData& problem) {
  return problem.n() <= 2000 && problem.m() <= 20000;
}

/// Differences of f below this are rounding errors.
inline double rounding_error(double f) {
  return 10 * std::numeric_limits<double>::epsilon() * std::abs(f);
}

}  // namespace optbench::sqp
