#include <optbench/solvers/composite_step/equality/model.hpp>

namespace optbench::composite {

Point::Point(Problem& problem, Vector at) : x(std::move(at)), f(problem.objective(view(x))), c(problem.m()) {
  if (problem.m() > 0) problem.constraints(view(x), view(c));
  c -= as_vector(problem.data().c_lower);
}

bool Point::finite() const {
  return std::isfinite(f) && c.allFinite();
}

bool Point::differentiate(Problem& problem) {
  if (!finite()) return false;
  if (g.size() > 0) return g.allFinite() && a.allFinite();
  g.resize(x.size());
  problem.gradient(view(x), view(g));
  a = dense_jacobian(problem, view(x));
  if (!g.allFinite() || !a.allFinite()) return false;
  qr = RankRevealingQr(a);
  multipliers = -qr.solve_transposed(g);
  newton = -qr.solve(c);
  return true;
}

Vector Point::lagrangian_gradient(const Vector& lambda) const {
  return g + a.transpose() * lambda;
}

Vector Point::linearized(const Vector& d) const {
  return c + a * d;
}

Vector Point::tangential(const Vector& d) const {
  const Vector reduced = qr.null_space().transpose() * d;
  return qr.null_space() * reduced;
}

Vector Point::miele_multipliers() const {
  return multipliers - qr.solve_transposed(newton);
}

Matrix restrict_to(const Matrix& b, const Matrix& z) {
  const Matrix bz = b.transpose().lazyProduct(z);
  return z.transpose().lazyProduct(bz);
}

Matrix gram(const Matrix& a) {
  return a.transpose().lazyProduct(a);
}

}  // namespace optbench::composite
