#include <optbench/harness/referee/projection.hpp>

#include <cmath>

#include <optbench/solvers/linalg/sparse_triangle.hpp>

namespace optbench {
namespace {

/// The weight of a step's length. It is small, so that the regularization of a nearly dependent row counts for little.
Vector length_weights(const Vector& x) {
  const Vector sizes = sizes_of(x);
  return 1e-4 * (sizes.maxCoeff() * sizes.cwiseInverse()).cwiseAbs2().cwiseMin(1e12);
}

}  // namespace

bool Work::factor(const KktSystem& system, double entries) {
  const double price = system.operations() + 300 * (entries + 10'000);
  left = price > left ? 0 : left - price;
  return !is_spent();
}

ScaledRows::ScaledRows(Problem& problem, const Vector& x)
    : c(problem.m()), entries(problem.jacobian_pattern().entries()), slopes(problem.m()), rounding(problem.m()) {
  if (problem.m() == 0) return;
  const Sparsity& pattern = problem.jacobian_pattern();
  problem.constraints(view(x), view(c));
  problem.jacobian(view(x), view(entries));
  entries = entries.array().isFinite().select(entries, 0);  // as at the edge of a function's domain
  const Vector terms = sparse_times(pattern, view(Vector(entries.cwiseAbs())), x.cwiseAbs());
  for (int i = 0; i < problem.m(); ++i) {
    auto row = entries.segment(pattern.row_start[i], pattern.row_start[i + 1] - pattern.row_start[i]);
    const double slope = largest_magnitude(row);
    rounding[i] = 2e-15 * (terms[i] + std::abs(c[i])) + 1e-18 * slope;
    slopes[i] = slope > 1e-150 ? slope : 1;
    row /= slopes[i];
  }
}

Projection::Projection(Problem& problem, Work& work)
    : problem_(problem),
      work_(work),
      lower_(as_vector(problem.data().c_lower)),
      upper_(as_vector(problem.data().c_upper)),
      lowest_(lower_),
      highest_(upper_) {}

void Projection::tolerate(const Vector& c) {
  lowest_ = lower_.cwiseMin(c);
  highest_ = upper_.cwiseMax(c);
}

std::optional<Vector> Projection::operator()(Vector x, int most_steps) {
  const auto lower = as_vector(problem_.data().lower), upper = as_vector(problem_.data().upper);
  std::vector<bool> held(problem_.m());
  Vector pinned = Vector::Zero(x.size());
  for (int k = 0;; ++k) {
    // What a step has carried past a limit stays on it, or the steps would undo each other.
    if (k > 0) pinned = (x.array() < lower.array() || x.array() > upper.array()).select(infinity, pinned);
    x = x.cwiseMax(lower).cwiseMin(upper);
    if (problem_.m() == 0) return x;
    work_.evaluate(problem_);
    const ScaledRows rows(problem_, x);
    if (!rows.c.allFinite() || !x.allFinite()) return std::nullopt;
    if (((rows.c + rows.rounding).array() >= lowest_.array() && (rows.c - rows.rounding).array() <= highest_.array())
            .all())
      return x;
    for (int i = 0; i < problem_.m(); ++i)
      held[i] = held[i] || rows.c[i] < lower_[i] || rows.c[i] > upper_[i] || lower_[i] == upper_[i];
    const std::optional<Vector> change = k < most_steps ? step(rows, length_weights(x) + pinned, held) : std::nullopt;
    if (!change) return std::nullopt;
    x += *change;
  }
}

bool Projection::is_further_than(double distance, const Vector& x) {
  const ScaledRows rows(problem_, x);
  const Vector broken = excess(rows.c);
  if ((broken.array().abs() <= rows.rounding.array()).all()) return false;
  std::vector<bool> held(problem_.m());
  for (int i = 0; i < problem_.m(); ++i) held[i] = broken[i] != 0 || lower_[i] == upper_[i];
  const auto lower = as_vector(problem_.data().lower), upper = as_vector(problem_.data().upper);
  const std::optional<Vector> change =
      step(rows, (lower.array() == upper.array()).select(infinity, length_weights(x)), held);
  if (!change || largest_magnitude(change->cwiseQuotient(sizes_of(x))) <= distance) return false;
  Vector c(problem_.m());
  problem_.constraints(view(Vector(x + *change)), view(c));
  Vector left = excess(c);
  for (int i = 0; i < problem_.m(); ++i) left[i] = held[i] ? left[i] / rows.slopes[i] : 0;
  return c.allFinite() && left.norm() <= 0.5 * broken.cwiseQuotient(rows.slopes).norm();
}

std::optional<Vector> Projection::step(const ScaledRows& rows, const Vector& weights, const std::vector<bool>& held) {
  const int n = problem_.n(), m = problem_.m();
  if (!system_) {
    diagonal_ = diagonal_pattern(n);
    system_.emplace(diagonal_, problem_.jacobian_pattern()).clear_hessian();
  }
  system_->set_rows(view(rows.entries));
  const Vector on_rows = Vector::NullaryExpr(m, [&](Eigen::Index i) { return held[i] ? 0 : infinity; });
  if (!work_.factor(*system_, n + rows.entries.size()) || system_->factor(weights, on_rows) != Factored::convex)
    return std::nullopt;
  Vector right_side(n + m);
  right_side << Vector::Zero(n), -excess(rows.c).cwiseQuotient(rows.slopes);
  const Vector change = system_->solve(right_side).head(n);
  return change.allFinite() ? std::optional(change) : std::nullopt;
}

}  // namespace optbench
