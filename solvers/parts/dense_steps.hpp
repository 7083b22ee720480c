// Steps for the trust-region subproblem with a dense matrix: minimize q(s) = g's + s'Bs / 2 subject to |s| <= radius.
// B is symmetric and may be indefinite or empty. Each step achieves at least the decrease of the Cauchy point.
#pragma once

#include <optbench/solvers/linalg/types.hpp>

namespace optbench {

/// q(0) - q(s).
double model_decrease(const Matrix& b, const Vector& g, const Vector& s);

/// The minimizer along -g within the region.
Vector cauchy_step(const Matrix& b, const Vector& g, double radius);

/// Where the path from 0 to `corner` to `end` leaves the region, or `end` if that lies inside.
Vector follow_dogleg(const Vector& corner, const Vector& end, double radius);

/// Powell's dogleg (Moreira 2.2.2). Where B is not positive definite, the path leads to the Newton point of B plus
/// a multiple of the identity, and the Cauchy point is taken if it is better.
Vector dogleg_step(const Matrix& b, const Vector& g, double radius);
/// Dennis and Mei's double dogleg (Moreira 2.2.3), which turns towards the Newton direction earlier.
Vector double_dogleg_step(const Matrix& b, const Vector& g, double radius);

struct ExactStep {
  Vector step;
  double multiplier = 0;  ///< (B + multiplier I) step = -g, and that matrix is positive semidefinite
};

/// The global minimizer, or hook step, also in the hard case (Moré and Sorensen 1983). A step on the boundary is found
/// to the relative tolerance in its length, and then scaled into the region. It is NaN if B or g is not finite.
ExactStep more_sorensen_step(const Matrix& b, const Vector& g, double radius, double tolerance = 1e-10);

}  // namespace optbench
