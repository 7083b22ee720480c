#include <optbench/solvers/outside/last_values.hpp>

#include <optbench/solvers/optimality.hpp>

namespace optbench::outside {

void LastValues::evaluate_constraints(ConstSpan x) {
  if (problem_.m() > 0) problem_.constraints(x, c.renew(x, problem_.m()));
}

void LastValues::evaluate_jacobian(ConstSpan x) {
  if (problem_.m() > 0) problem_.jacobian(x, jacobian.renew(x, problem_.jacobian_pattern().entries()));
}

double LastValues::infeasibility() const {
  return optbench::infeasibility(problem_.data(), g.x, c.values);
}

double LastValues::stationarity(ConstSpan multipliers) const {
  if (problem_.m() == 0) return optbench::stationarity(problem_.data(), g.x, g.values);
  std::vector<double> lagrangian_gradient = g.values;
  add_transposed_product(problem_.jacobian_pattern(), jacobian.values, multipliers, lagrangian_gradient);
  return optbench::stationarity(problem_.data(), g.x, lagrangian_gradient, c.values, multipliers);
}

}  // namespace optbench::outside
