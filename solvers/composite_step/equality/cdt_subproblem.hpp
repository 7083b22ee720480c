#pragma once

#include <optbench/solvers/linalg/types.hpp>

namespace optbench::composite {

/// Celis, Dennis and Tapia's subproblem: minimize g'd + d'Bd / 2 subject to |d| <= radius and |c + A d| <= theta.
/// Some d must satisfy both, and theta must be positive.
struct CdtSubproblem {
  const Matrix& b;
  const Vector& g;
  const Matrix& a;
  const Vector& c;
  double radius;
  double theta;
};

/// (B + mu I + eta A'A) d = -(g + eta A'c), with mu and eta complementary to the two constraints.
struct CdtSolution {
  Vector d;
  double mu = 0;
  double eta = 0;
};

/// Zhang's method (Moreira 5.5.1). It finds the global minimizer if B is positive semidefinite. Otherwise the residual
/// may jump past theta as eta grows, and the result is then only feasible.
CdtSolution solve_cdt_subproblem(const CdtSubproblem& problem);

}  // namespace optbench::composite
