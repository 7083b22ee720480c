// Whether the Hessian is singular at the solution of an unconstrained problem.
#pragma once

#include <optbench/problems/problem.hpp>

namespace optbench {

enum class Curvature { unknown, singular, nonsingular };

/// x is near a stationary point, and the answer is for that point. It is unknown for a problem with constraints or
/// bounds, and when a fixed amount of work does not decide.
Curvature classify_curvature(Problem& problem, ConstSpan x);

}  // namespace optbench
