#include <optbench/solvers/sqp/iterate.hpp>

#include <optbench/solvers/optimality.hpp>

namespace optbench::sqp {

Iterate::Iterate(Problem& problem, const Vector& point) : c(problem.m()) {
  const ProblemData& data = problem.data();
  x = point.cwiseMax(as_vector(data.lower)).cwiseMin(as_vector(data.upper));
  if (problem.m() > 0) problem.constraints(view(x), view(c));
  if (c.allFinite()) h = residual(problem).lpNorm<1>();
}

bool Iterate::evaluate_objective(Problem& problem) {
  if (std::isnan(f)) f = problem.objective(view(x));
  if (std::isnan(f)) f = infinity;
  return std::isfinite(f);
}

bool Iterate::differentiate_constraints(Problem& problem) {
  if (problem.m() > 0 && jacobian.size() == 0) {
    jacobian.resize(problem.jacobian_pattern().entries());
    problem.jacobian(view(x), view(jacobian));
  }
  return jacobian.allFinite();
}

bool Iterate::differentiate(Problem& problem) {
  if (g.size() == 0) {
    g.resize(x.size());
    problem.gradient(view(x), view(g));
  }
  return g.allFinite() && differentiate_constraints(problem);
}

Vector Iterate::jacobian_times(Problem& problem, const Vector& d) const {
  Vector product(c.size());
  multiply(problem.jacobian_pattern(), view(jacobian), view(d), view(product));
  return product;
}

Vector Iterate::lagrangian_gradient(Problem& problem, const Vector& multipliers, double weight) const {
  Vector sum = Vector::Zero(x.size());
  if (weight != 0) sum = weight * g;
  add_transposed_product(problem.jacobian_pattern(), view(jacobian), view(multipliers), view(sum));
  return sum;
}

double Iterate::stationarity(Problem& problem, const Vector& multipliers) const {
  const Vector gradient = lagrangian_gradient(problem, multipliers);
  return optbench::stationarity(problem.data(), view(x), view(gradient), view(c), view(multipliers));
}

double Iterate::infeasibility(const Problem& problem) const {
  return optbench::infeasibility(problem.data(), view(x), view(c));
}

Vector Iterate::residual(const Problem& problem) const {
  return excess(c, problem.data().c_lower, problem.data().c_upper);
}

double Iterate::stationarity_of_violation(Problem& problem, const Vector& penalties, const Vector& multipliers) const {
  const Vector scaled = multipliers / penalties.maxCoeff();
  const Vector gradient = lagrangian_gradient(problem, scaled, 0);
  // A broken constraint's multiplier must be as large as its penalty.
  const Vector r = residual(problem);
  const double shortfall = 1 - multipliers.dot(r) / penalties.dot(r.cwiseAbs());
  return std::max(optbench::stationarity(problem.data(), view(x), view(gradient), view(c), view(scaled)), shortfall);
}

Qp Iterate::linearize(const Problem& problem, const StoppingRule& rule) const {
  const ProblemData& data = problem.data();
  Qp qp;
  qp.gradient = g;
  if (g.size() == 0) qp.gradient.setZero(x.size());
  qp.lower = as_vector(data.lower) - x;
  qp.upper = as_vector(data.upper) - x;
  qp.row_lower = as_vector(data.c_lower) - c;
  qp.row_upper = as_vector(data.c_upper) - c;
  qp.row_tolerance = 0.01 * rule.tolerance;
  return qp;
}

Qp second_order_correction(Problem& problem, Qp qp, const Iterate& from, const Iterate& trial) {
  const Vector curvature = trial.c - from.c - from.jacobian_times(problem, trial.x - from.x);
  qp.row_lower -= curvature;
  qp.row_upper -= curvature;
  return qp;
}

}  // namespace optbench::sqp
